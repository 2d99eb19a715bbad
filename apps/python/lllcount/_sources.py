"""The bytes behind an instance that was read, which its pickle must hold whatever has become of the file."""

from __future__ import annotations

import io
import os
import select
import stat
import tempfile
import time
import weakref
from collections.abc import Sequence
from pathlib import Path

from . import _calls, _core
from ._errors import InputError, Interrupted

# A file up to this size is kept in memory. Larger ones are kept open, and are few enough not to use up the descriptors.
LARGEST_KEPT = 8 << 20
LONGEST_STREAM = 4 << 30
PIECE = 1 << 20

Read = tuple[_core.Model, list[str]]
"""A model, and the reader's warnings."""


class OpenFile:
    """A large file. It may be renamed, replaced or deleted, but not written to."""

    def __init__(self, path: bytes, descriptor: int) -> None:
        self._path, self._descriptor = path, os.dup(descriptor)
        weakref.finalize(self, os.close, self._descriptor).atexit = False
        self._first = os.lseek(descriptor, 0, os.SEEK_CUR)
        self._stamp = self._current_stamp()

    def __bytes__(self) -> bytes:
        content = io.BytesIO()
        while piece := os.pread(self._descriptor, PIECE, self._first + content.tell()):
            content.write(piece)
        if self._current_stamp() != self._stamp:
            raise InputError(f"{_shown(self._path)}: the file has changed since it was read, so its instance cannot be "
                             "pickled; read it again")
        return content.getvalue()

    def _current_stamp(self) -> tuple[int, int]:
        status = os.fstat(self._descriptor)
        return status.st_size, status.st_mtime_ns


Source = bytes | OpenFile


def take(path: bytes, call: _core.Call, deadline: float) -> Source:
    """What `path` holds now. A pipe is read to its end, by `deadline` on the clock of time.perf_counter()."""
    try:
        # Without O_NONBLOCK, opening a named pipe waits for a writer and cannot be stopped.
        descriptor = os.dup(0) if path == b"-" else os.open(path, os.O_RDONLY | os.O_NOCTTY | os.O_NONBLOCK)
    except OSError as error:
        raise InputError(f"{_shown(path)}: cannot open the file: {error.strerror}") from None
    try:
        status = os.fstat(descriptor)
        if stat.S_ISDIR(status.st_mode):
            raise InputError(f"{_shown(path)}: this is a directory; name a file in it")
        if stat.S_ISREG(status.st_mode) and status.st_size > LARGEST_KEPT:
            return OpenFile(path, descriptor)
        return _drain(path, descriptor, call, deadline)
    except OSError as error:
        raise InputError(f"{_shown(path)}: cannot read the file: {error.strerror}") from None
    finally:
        os.close(descriptor)


def read(reader: _core.Reader, call: _core.Call, paths: Sequence[bytes], sources: Sequence[Source]) -> Read:
    """Reads what take() gave for `paths`."""
    if len(sources) == 1 and isinstance(sources[0], bytes):
        return reader.read_text(call, sources[0], b"<stdin>" if paths[0] == b"-" else paths[0])
    if all(isinstance(source, OpenFile) or path != b"-" and os.path.isfile(path)
           for path, source in zip(paths, sources)):
        return reader.read_files(call, list(paths))
    return read_contents(reader, call, list(map(bytes, sources)))


def read_contents(reader: _core.Reader, call: _core.Call, contents: Sequence[bytes]) -> Read:
    """Reads files that have no path. Messages call several of them input-1, input-2 and so on."""
    if len(contents) == 1:
        return reader.read_text(call, contents[0], "<text>")
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"input-{number + 1}") for number in range(len(contents))]
        for path, content in zip(paths, contents):
            path.write_bytes(content)
        return reader.read_files(call, list(map(bytes, paths)))


def _drain(path: bytes, descriptor: int, call: _core.Call, deadline: float) -> bytes:
    content, waiting = io.BytesIO(), select.poll()
    waiting.register(descriptor, select.POLLIN)
    while content.tell() <= LONGEST_STREAM:
        if call.is_stopped():
            raise Interrupted("stopped on request")
        if time.perf_counter() >= deadline:
            raise Interrupted("the time limit was reached")
        if waiting.poll(1000 * _calls.POLL_SECONDS):
            try:
                if not content.write(os.read(descriptor, PIECE)):
                    return content.getvalue()
            except BlockingIOError:
                pass
    raise InputError(f"{_shown(path)}: piped input is past the limit of {LONGEST_STREAM >> 30} GiB; name a plain file")


def _shown(path: bytes) -> str:
    text = "<stdin>" if path == b"-" else path.decode(errors="backslashreplace")
    return text if text.isprintable() else repr(text)[1:-1]

"""Reading instances."""

from __future__ import annotations

import os
import time
import warnings
from collections.abc import Callable
from typing import Literal

from . import _calls, _checks, _core
from ._calls import Progress
from ._errors import InputWarning, InvalidArgument
from ._instance import Instance, Origin

Format = Literal["auto", "cnf", "dnf", "knf", "pace", "hmetis", "csp", "edge", "ds", "open-psa"]


def read(path: str | bytes | os.PathLike[str], *, format: Format = "auto", colors: int | None = None,
         top: str | None = None, mission_time: float | None = None, ignore_projection: bool = False,
         ignore_header: bool = False, threads: int | None = None, time_limit: float | None = None,
         on_progress: Callable[[Progress], object] | None = None) -> Instance:
    """Reads a file in any of the program's formats, plain or compressed. "-" is standard input.

    format: what to expect; by default it is told from the content.
    colors: count the colourings of a graph or a hypergraph.
    top: a fault tree's top gate, as GATE or TREE.GATE; needed if it has several.
    mission_time: in hours, for a fault tree's failure rates; 8760 by default.
    ignore_projection: count over all variables even if the file asks for a projection.
    ignore_header: read the constraints that are there, whatever number the header declares.
    threads, time_limit, on_progress: as for count().

    Raises InputError, or Interrupted at the time limit. Doubts about the file are issued as InputWarning.
    """
    name = os.fsencode(path)
    if b"\0" in name:
        raise InvalidArgument("a path cannot hold a null character")
    reader = _reader(format, colors, top, mission_time, ignore_projection, ignore_header)
    return _finish(lambda call: reader.read_file(call, name), os.fsdecode(name), threads, time_limit, on_progress)


def read_text(content: str | bytes, name: str = "<text>", *, format: Format = "auto", colors: int | None = None,
              top: str | None = None, mission_time: float | None = None, ignore_projection: bool = False,
              ignore_header: bool = False, threads: int | None = None, time_limit: float | None = None,
              on_progress: Callable[[Progress], object] | None = None) -> Instance:
    """Reads `content` as read() reads a file. Messages and results call it `name`."""
    data = content.encode(errors="surrogateescape") if isinstance(content, str) else content
    if not isinstance(data, bytes):
        raise TypeError(f"the content must be str or bytes, not {type(content).__name__}")
    name = _checks.word("the name", name)
    reader = _reader(format, colors, top, mission_time, ignore_projection, ignore_header)
    return _finish(lambda call: reader.read_text(call, data, name), name, threads, time_limit, on_progress)


def _reader(format: str, colors: int | None, top: str | None, mission_time: float | None, ignore_projection: bool,
            ignore_header: bool) -> _core.Reader:
    return _core.Reader(_checks.word("format", format), _checks.optional_whole("colors", colors, 1),
                        None if top is None else _checks.word("top", top),
                        _checks.optional_real("mission_time", mission_time), bool(ignore_projection),
                        bool(ignore_header))


def _finish(work: Callable[[_core.Call], tuple[_core.Model, list[str]]], name: str, threads: int | None,
            time_limit: float | None, on_progress: Callable[[Progress], object] | None) -> Instance:
    start = time.perf_counter()
    model, doubts = _calls.run(work, threads, time_limit, on_progress)
    origin = Origin(name, tuple(doubts), time.perf_counter() - start)
    for doubt in doubts:
        warnings.warn(doubt, InputWarning, stacklevel=3)
    return Instance._of(model, origin)

"""Reading instances."""

from __future__ import annotations

import math
import os
import time
import warnings
from collections.abc import Callable, Iterable
from typing import Literal

from . import _calls, _checks, _core, _recipes, _sources
from ._calls import Progress
from ._errors import InputWarning, InvalidArgument
from ._instance import Instance, Origin

Format = Literal["auto", "cnf", "dnf", "knf", "pace", "hmetis", "csp", "edge", "ds", "open-psa"]
Path = str | bytes | os.PathLike[str]
Options = tuple[str, int | None, str | None, float | None, bool, bool]


def read(path: Path | Iterable[Path], *, format: Format = "auto", colors: int | None = None,
         top: str | None = None, mission_time: float | None = None, ignore_projection: bool = False,
         ignore_header: bool = False, threads: int | None = None, time_limit: float | None = None,
         on_progress: Callable[[Progress], object] | None = None) -> Instance:
    """Reads a file in any of the program's formats, plain or compressed. "-" is standard input.

    path: or a list of paths, for an Open-PSA model that is split over several files.
    format: what to expect; by default it is told from the content.
    colors: count the colourings of a graph or a hypergraph.
    top: a fault tree's top gate, as GATE or TREE.GATE; needed if it has several.
    mission_time: in hours, for a fault tree's failure rates; 8760 by default.
    ignore_projection: count over all variables even if the file asks for a projection.
    ignore_header: read the constraints that are there, whatever number the header declares.
    threads, time_limit, on_progress: as for count().

    Raises InputError, or Interrupted at the time limit. Doubts about the file are issued as InputWarning.
    """
    paths = [os.fsencode(one) for one in ([path] if isinstance(path, (str, bytes, os.PathLike)) else path)]
    if not paths:
        raise InvalidArgument("there is no file to read")
    if any(b"\0" in one for one in paths):
        raise InvalidArgument("a path cannot hold a null character")
    options = _options(format, colors, top, mission_time, ignore_projection, ignore_header)
    reader, start = _core.Reader(*options), time.perf_counter()
    limit = _checks.optional_real("time_limit", time_limit)
    if limit is not None and not limit >= 0:
        raise InvalidArgument("the time limit must be at least 0 seconds")
    deadline = math.inf if limit is None else start + limit
    sources = _calls.run(lambda call: [_sources.take(one, call, deadline) for one in paths], threads, None, on_progress)
    left = None if limit is None else max(deadline - time.perf_counter(), 0)
    outcome = _calls.run(lambda call: _sources.read(reader, call, paths, sources), threads, left, on_progress)
    return _finish(outcome, sources, options, os.fsdecode(paths[0]), start)


def read_text(content: str | bytes, name: str = "<text>", *, format: Format = "auto", colors: int | None = None,
              top: str | None = None, mission_time: float | None = None, ignore_projection: bool = False,
              ignore_header: bool = False, threads: int | None = None, time_limit: float | None = None,
              on_progress: Callable[[Progress], object] | None = None) -> Instance:
    """Reads `content` as read() reads a file. Messages and results call it `name`."""
    data = content.encode(errors="surrogateescape") if isinstance(content, str) else content
    if not isinstance(data, bytes):
        raise TypeError(f"the content must be str or bytes, not {type(content).__name__}")
    name = _checks.word("the name", name)
    options = _options(format, colors, top, mission_time, ignore_projection, ignore_header)
    reader, start = _core.Reader(*options), time.perf_counter()
    outcome = _calls.run(lambda call: reader.read_text(call, data, name), threads, time_limit, on_progress)
    return _finish(outcome, [data], options, name, start)


def _options(format: str, colors: int | None, top: str | None, mission_time: float | None, ignore_projection: bool,
             ignore_header: bool) -> Options:
    return (_checks.word("format", format), _checks.optional_whole("colors", colors, 1),
            None if top is None else _checks.word("top", top), _checks.optional_real("mission_time", mission_time),
            bool(ignore_projection), bool(ignore_header))


def _finish(outcome: _sources.Read, sources: Iterable[_sources.Source], options: Options, name: str,
            start: float) -> Instance:
    model, doubts = outcome
    origin = Origin(name, tuple(doubts), time.perf_counter() - start)
    for doubt in doubts:
        warnings.warn(doubt, InputWarning, stacklevel=3)
    recipe = _recipes.Recipe(sources)
    recipe.note("read", *options)
    return Instance._of(model, recipe, origin)

"""How an instance or a circuit was made. A pickle holds this, and nothing of the engine's.

This is a stored format: a later release must follow every version of it. Version 1 is a tuple of the version, a list of
the contents of files, and the steps. Each step is a line with a JSON list: a word, then arguments. Variables and values
are numbered from 0.

    read FORMAT COLORS TOP MISSION_TIME IGNORE_PROJECTION IGNORE_HEADER    the instance is that of the files
    event PROBABILITY COMPLEMENT, constant VALUE, all_of SIGNALS,          the circuit's next signal; 2n stands for
    any_of SIGNALS, at_least COUNT SIGNALS, odd SIGNALS                    its n-th, and 2n + 1 for the negation
    instance SIGNAL                                                        the instance is that of the circuit
    clauses LENGTH                                                         after the line come LENGTH bytes of literals,
                                                                           in 32 bits and little-endian, with a 0 after
                                                                           each clause; variables are added as needed
    rows KIND SHAPES                                                       after the line come arrays, little-endian,
                                                                           each with a [rows, columns] in SHAPES. They
                                                                           number variables from 1. For "weights":
                                                                           variables in 32 bits, and doubles. Otherwise
                                                                           the rows of add_constraints() in 32 bits, its
                                                                           bounds in 64, and any values or tuples in 32.
    a word of CHANGES                                                      as the method of Instance with that name
"""

from __future__ import annotations

import array
import io
import json
import pickle
import sys
from collections.abc import Iterable, Sequence
from typing import Any

from . import _calls, _core, _sources
from ._arrays import Packed

VERSION = 1
CHANGES = {"add_variables", "set_weights", "forbid", "forbid_tuples", "not_all_equal", "at_most", "sum_at_most",
           "set_counts_failures"}
GATES = {"all_of", "any_of", "at_least", "odd"}
# Numbers of more bytes than this are kept as they come, and not copied to the end of the steps.
MOST_COPIED = 2**20

Stored = tuple[int, list[bytes], bytes]

_as_json = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode


class Recipe:
    """The steps so far. Copies share them until one is extended."""

    def __init__(self, sources: Iterable[_sources.Source] = (), steps: bytes = b"") -> None:
        self._sources = tuple(sources)
        self._earlier: tuple[bytes, ...] = ()  # What comes before the steps.
        self._steps: bytes | bytearray = steps
        self._borrowed: int | None = len(steps)  # How much of the steps counts, if they are another's.

    def copy(self) -> Recipe:
        twin = Recipe(self._sources)
        twin._earlier = self._earlier
        twin._steps, twin._borrowed = self._steps, len(self._steps) if self._borrowed is None else self._borrowed
        return twin

    def note(self, word: str, *arguments: object) -> None:
        if self._borrowed is not None:
            self._steps, self._borrowed = bytearray(self._steps[:self._borrowed]), None
        self._steps += f"{_as_json((word, *arguments))}\n".encode()

    def note_clauses(self, literals: bytes) -> None:
        if literals:
            self.note("clauses", len(literals))
            self._note_numbers(literals, "i")

    def note_rows(self, kind: str, arrays: Sequence[Packed]) -> None:
        self.note("rows", kind, [(packed.rows, packed.columns) for packed in arrays])
        for packed, code in zip(arrays, _codes_of(kind)):
            self._note_numbers(packed.numbers, code)

    def stored(self) -> Stored:
        return VERSION, list(map(bytes, self._sources)), b"".join([*self._earlier, self._steps[:self._borrowed]])

    def _note_numbers(self, numbers: bytes, code: str) -> None:
        if len(numbers) <= MOST_COPIED:
            self._steps += _little_endian(numbers, code)
        else:
            self._earlier += (bytes(self._steps), _little_endian(numbers, code))
            self._steps = bytearray()


class Gates:
    """A circuit whose signals have numbers."""

    def __init__(self) -> None:
        self._circuit = _core.Circuit()
        self._signals: list[_core.Signal] = []

    def add(self, word: str, *arguments: Any) -> int:
        if word in GATES:
            signal = getattr(self._circuit, word)(*arguments[:-1], list(map(self._signal, arguments[-1])))
        else:
            signal = self._circuit.add_event(*arguments) if word == "event" else _core.Circuit.constant(*arguments)
        self._signals.append(signal)
        return 2 * (len(self._signals) - 1)

    def instance(self, top: int) -> _core.Model:
        return self._circuit.instance(self._signal(top))

    def _signal(self, number: int) -> _core.Signal:
        signal = self._signals[number // 2]
        return signal.negated() if number % 2 else signal


def follow(stored: Stored) -> tuple[Recipe, _core.Model, Gates]:
    """Makes again what a stored recipe describes."""
    if stored[0] != VERSION:
        raise pickle.UnpicklingError(f"this pickle has format {stored[0]}, which needs a later release of lllcount")
    _, contents, steps = stored
    model, gates, lines = _core.Model(), Gates(), io.BytesIO(steps)
    for line in lines:
        word, *arguments = json.loads(line.decode())
        if word in CHANGES:
            getattr(model, word)(*arguments)
        elif word == "clauses":
            model.add_clauses(memoryview(_little_endian(lines.read(*arguments), "i")).cast("i"), True)
        elif word == "rows":
            kind, shapes = arguments
            apply_rows(model, kind, [_read_array(lines, code, *shape) for code, shape in zip(_codes_of(kind), shapes)])
        elif word in GATES or word in ("event", "constant"):
            gates.add(word, *arguments)
        elif word == "instance":
            model = gates.instance(*arguments)
        elif word == "read":
            reader = _core.Reader(*arguments)
            model, _ = _calls.run(lambda call: _sources.read_contents(reader, call, contents), None, None, None)
        else:
            raise pickle.UnpicklingError(f"this pickle has the unknown step {word!r}")
    return Recipe(contents, steps), model, gates


def apply_rows(model: _core.Model, kind: str, arrays: Sequence[Packed]) -> None:
    """Takes the step "rows"."""
    if kind == "weights":
        _core.set_weight_rows(model, *arrays)
    else:
        _core.add_rows(model, kind, *arrays)


def _codes_of(kind: str) -> str:
    return "id" if kind == "weights" else "iQi"


def _read_array(lines: io.BytesIO, code: str, rows: int, columns: int) -> Packed:
    return Packed(_little_endian(lines.read(rows * columns * array.array(code).itemsize), code), rows, columns)


def _little_endian(numbers: bytes, code: str) -> bytes:
    """To or from this machine's byte order."""
    if sys.byteorder == "little":
        return numbers
    swapped = array.array(code, numbers)
    swapped.byteswap()
    return swapped.tobytes()

"""Arrays, packed for the compiled module, or an error that names the row. NumPy is not needed for any of it."""

from __future__ import annotations

import array
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from . import _checks, _core
from ._errors import InvalidArgument

LARGEST_INT = 2**31 - 1
DIMENSIONS = ("a single number", "an array of one dimension", "an array of two dimensions")


class Packed(NamedTuple):
    """Numbers, row after row. A single row or column stands for as many equal ones as are needed."""

    numbers: bytes
    rows: int
    columns: int


class Argument(NamedTuple):
    """What an array must be."""

    name: str
    entry: str
    """What to call one of its numbers."""
    dimensions: tuple[int, ...]
    """If there may not be two, then one has an entry for each row. Otherwise it is a row."""
    code: str
    """How it is packed, as a code of the `array` module: "i", "Q" or "d"."""
    least: int = 0
    most: int = LARGEST_INT
    takes_booleans: bool = False

    def pack(self, source: Any) -> Packed:
        """From an array, a nested sequence or a number."""
        source = self._plain(source)
        try:
            view = memoryview(source)
        except TypeError:
            view = None
        if view is not None:
            shape = view.shape or ()
            self._check_dimensions(shape)
            numbers = self._from_memory(view)
        else:
            shape, numbers = self._from_sequence(source)
            self._check_dimensions(shape)
        if len(shape) == 2:
            return Packed(numbers, shape[0], shape[1])
        length = shape[0] if shape else 1
        if shape == (0,) and 1 not in self.dimensions:
            return Packed(numbers, 0, 0)
        return Packed(numbers, 1, length) if 2 in self.dimensions else Packed(numbers, length, 1)

    def _plain(self, source: Any) -> Any:
        """With an array in a form that the compiled module reads, if it can have one."""
        self._check_order(source)
        if isinstance(source, range) and max(abs(source.start), abs(source.stop)) <= LARGEST_INT:
            return array.array("i", source)
        if _checks.is_masked(source):
            row = _checks.first_masked(source) if source.ndim == max(self.dimensions) else 0
            raise InvalidArgument(f"row {row}: {self.entry} is masked; fill in or leave out what the mask hides")
        if not hasattr(source, "__array__"):
            return source
        source = source.__array__()
        kind = source.dtype.kind
        if kind == "O" or not source.size and source.ndim == 1:
            return source.tolist()
        if kind == "b" and self.takes_booleans:
            return source.view("uint8")
        if kind not in ("iuf" if self.code == "d" else "iu"):
            wanted = "real numbers" if self.code == "d" else "integers"
            raise TypeError(f"`{self.name}` must hold {wanted}, not {source.dtype}")
        return source.astype("float64" if kind == "f" else source.dtype.newbyteorder("="), copy=False)

    def _check_order(self, source: Any) -> None:
        if isinstance(source, (str, bytes, bytearray, Mapping, set, frozenset)):
            raise TypeError(f"`{self.name}` must be made of arrays or sequences, not of a {type(source).__name__}")

    def _check_dimensions(self, shape: tuple[int, ...]) -> None:
        if len(shape) not in self.dimensions and shape != (0,):
            wanted = " or ".join(DIMENSIONS[count] for count in self.dimensions)
            raise InvalidArgument(f"`{self.name}` must be {wanted}, but has the shape {shape}")

    def _from_memory(self, view: memoryview) -> bytes:
        if self.code == "d":
            return _core.pack_reals(view, self.entry)
        pack = _core.pack_32 if self.code == "i" else _core.pack_64
        return pack(view, self.entry, 2 not in self.dimensions, self.least, self.most)

    def _from_sequence(self, source: Any) -> tuple[tuple[int, ...], bytes]:
        def number(row: int, item: Any) -> Any:
            what = f"row {row}: {self.entry}"
            return _checks.real(what, item) if self.code == "d" else _checks.whole(what, item, self.least, self.most)

        numbers: array.array[Any] = array.array(self.code)
        items = list(source) if is_many(source) else [source]
        if not items or not is_many(items[0]):
            numbers.extend(number(0 if 2 in self.dimensions else row, item) for row, item in enumerate(items))
            return (len(items),) if is_many(source) else (), numbers.tobytes()
        width = 0
        for row, item in enumerate(items):
            self._check_order(item)
            entries = list(item) if is_many(item) else None
            if entries is None or row and len(entries) != width:
                raise InvalidArgument(f"row {row}: each row of `{self.name}` must have the first one's length, {width}")
            width = len(entries)
            numbers.extend(number(row, entry) for entry in entries)
        return (len(items), width), numbers.tobytes()


WEIGHTS = Argument("weights", "a weight", (1, 2), "d")
VALUES = Argument("values", "a value", (0, 1, 2), "i", takes_booleans=True)
TUPLES = Argument("tuples", "a value of a tuple", (2,), "i", takes_booleans=True)
BOUND = Argument("bound", "the bound", (0, 1), "Q", most=_checks.LARGEST_64)

# The keywords that each kind of constraint needs. Those on settings may have `values` too.
NEEDS = {"forbid": (), "at_most": ("bound",), "not_all_equal": (), "sum_at_most": ("bound",),
         "forbid_tuples": ("tuples",)}
ON_SETTINGS = ("forbid", "at_most")


def is_many(value: object) -> bool:
    """Whether this is an array or a sequence, and not one number or name."""
    return isinstance(value, Iterable) and not isinstance(value, str) and getattr(value, "ndim", 1) > 0


def weight_rows(variables: Any, weights: Any, variable_count: int) -> list[Packed]:
    """The arrays of _core.set_weight_rows()."""
    numbers = Argument("variable", "a variable", (1,), "i", 1, variable_count).pack(variables)
    return [numbers, _fitted(WEIGHTS, weights, numbers.rows)]


def constraint_rows(kind: str, rows: Any, keywords: dict[str, Any], variable_count: int) -> list[Packed]:
    """The arrays of _core.add_rows()."""
    if _checks.word("kind", kind) not in NEEDS:
        raise InvalidArgument(f"kind must be one of {', '.join(map(repr, NEEDS))}, not {kind!r}")
    given = {name: value for name, value in keywords.items() if value is not None}
    for name in keywords:
        if (name in given) != (name in NEEDS[kind]) and not (name == "values" and kind in ON_SETTINGS):
            raise TypeError(f"{kind!r} {'takes no' if name in given else 'needs'} `{name}`")
    has_literals = kind in ON_SETTINGS and "values" not in given
    entry, least = ("a literal", -variable_count) if has_literals else ("a variable", 1)
    scopes = Argument("rows", entry, (2,), "i", least, variable_count).pack(rows)
    arrays = [scopes, _fitted(BOUND, given.get("bound", 0), scopes.rows)]
    if "values" in given:
        arrays.append(_fitted(VALUES, given["values"], scopes.rows, scopes.columns))
    if "tuples" in given:
        arrays.append(TUPLES.pack(given["tuples"]))
    return arrays


def _fitted(argument: Argument, source: Any, rows: int, columns: int | None = None) -> Packed:
    packed = argument.pack(source)
    for unit, found, needed in [("rows", packed.rows, rows), ("columns", packed.columns, columns)]:
        if needed is not None and found not in (1, needed):
            raise InvalidArgument(f"`{argument.name}` has {found} {unit}, but needs {needed}, or one for all")
    return packed

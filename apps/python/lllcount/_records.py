"""A JSON object of the program's, seen as an object with typed attributes."""

import copy
import functools
import types
import typing
from typing import TYPE_CHECKING, Any, NamedTuple

from . import _core


class Range(NamedTuple):
    """A value and its bounds. A logarithm of zero is minus infinity."""

    estimate: float
    lower: float
    upper: float


class Record:
    """A subclass annotates the object's fields. Each is converted to that type when it is first read."""

    def __init__(self, fields: dict[str, Any]) -> None:
        self._fields = fields

    def to_dict(self) -> dict[str, Any]:
        """What the program prints under --json: infinities and exact counts are strings there."""
        return copy.deepcopy(self._fields)

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self._fields})

    def __repr__(self) -> str:
        return self._describe(*self._fields)

    def _describe(self, *names: str, **texts: str) -> str:
        shown = {name: repr(getattr(self, name)) for name in names} | texts
        return f"{type(self).__name__}({', '.join(f'{name}={text}' for name, text in shown.items())})"

    # Hidden from type checkers, which would otherwise accept any attribute.
    if not TYPE_CHECKING:
        def __getattr__(self, name: str) -> Any:
            hint = _hints(type(self)).get(name)
            if name.startswith("_") or not (name in self._fields or types.NoneType in typing.get_args(hint)):
                raise AttributeError(f"this {type(self).__name__} has no attribute {name!r}", name=name, obj=self)
            value = self.__dict__[name] = _converted(self._fields.get(name), hint)
            return value


_hints = functools.cache(typing.get_type_hints)


def _converted(value: Any, hint: Any) -> Any:
    if value is None:
        return None
    if isinstance(hint, types.UnionType):
        hint = typing.get_args(hint)[0]
    if typing.get_origin(hint) is list:
        return [_converted(item, typing.get_args(hint)[0]) for item in value]
    if hint is Range:
        return Range(*(float(value[end]) for end in Range._fields))
    if hint is float:
        return float(value)
    if hint is int and isinstance(value, str):
        return int(_core.as_hexadecimal(value), 16)
    return hint(value) if isinstance(hint, type) and issubclass(hint, Record) else value

"""Arguments in the form that the compiled module takes, or an error that names them."""

import operator
import sys
from typing import Any, SupportsFloat, SupportsIndex, TypeVar

from ._errors import InvalidArgument

LARGEST_32 = 2**32 - 1
LARGEST_64 = 2**64 - 1

Value = TypeVar("Value")


def is_masked(value: object) -> bool:
    """Whether this is a NumPy array, or an entry of one, with something under a mask."""
    masks = sys.modules.get("numpy.ma")
    return masks is not None and isinstance(value, getattr(masks, "MaskedArray", ())) and bool(masks.is_masked(value))


def first_masked(array: Any) -> int:
    """Where along its first axis a masked array first hides something."""
    return int(array.mask.nonzero()[0][0]) if array.ndim else 0


def unmasked(what: str, value: Value) -> Value:
    if is_masked(value):
        raise InvalidArgument(f"{what} is masked; fill in or leave out what the mask hides")
    return value


def whole(what: str, value: SupportsIndex, least: int = 0, most: int = LARGEST_32) -> int:
    if not hasattr(value, "__index__"):
        raise TypeError(f"{what} must be an integer, not {type(value).__name__}")
    number = value if type(value) is int else operator.index(unmasked(what, value))
    if not least <= number <= most:
        shown = number if abs(number) <= LARGEST_64 else "a number of that size"
        raise InvalidArgument(f"{what} must be from {least} to {most}, not {shown}")
    return number


def optional_whole(what: str, value: SupportsIndex | None, least: int = 0, most: int = LARGEST_32) -> int | None:
    return None if value is None else whole(what, value, least, most)


def real(what: str, value: SupportsFloat) -> float:
    if not hasattr(value, "__float__"):
        raise TypeError(f"{what} must be a number, not {type(value).__name__}")
    return value if type(value) is float else float(unmasked(what, value))


def optional_real(what: str, value: SupportsFloat | None) -> float | None:
    return None if value is None else real(what, value)


def truth(what: str, value: object) -> bool:
    return value if type(value) is bool else bool(unmasked(what, value))


def word(what: str, value: str) -> str:
    if not isinstance(value, str):
        raise TypeError(f"{what} must be a string, not {type(value).__name__}")
    return value.encode(errors="backslashreplace").decode()

"""The attributes that a user or a subclass has put on one of our objects, which copies and pickles must keep."""

from collections.abc import Collection
from typing import Any

Attributes = dict[str, Any]


def attributes_of(thing: object, ours: Collection[str]) -> Attributes:
    """Those in slots too."""
    state: Any = getattr(object, "__getstate__")(thing)
    groups = state if isinstance(state, tuple) else [state]
    return {name: value for group in groups if group for name, value in group.items() if name not in ours}


def restore(thing: object, attributes: Attributes) -> None:
    for name, value in attributes.items():
        object.__setattr__(thing, name, value)

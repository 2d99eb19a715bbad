"""PySAT's at-most constraints. As in a file, a repeated literal counts each time."""

import collections
import itertools
from typing import Any

from ._errors import InvalidArgument

WIDEST_TABLE = 16


def restated(bound: int, settings: list[tuple[int, int]]) -> tuple[Any, ...]:
    """One change of a model that says the same of these Boolean settings, as a word and its arguments."""
    times = collections.Counter(settings)
    weights: dict[tuple[int, int], int] = {}
    for variable in dict.fromkeys(variable for variable, _ in settings):
        false, true = times[variable, 0], times[variable, 1]
        bound -= min(false, true)  # Of a literal and its negation, exactly one counts.
        if false != true:
            weights[variable, int(true > false)] = abs(true - false)
    if bound < 0:
        return "forbid_tuples", [settings[0][0]], [[0], [1]]
    if sum(weights.values()) <= bound:
        return "at_most", 1, settings[:1]
    # All weights that violate the bound alone are alike.
    if len(sizes := {min(weight, bound + 1) for weight in weights.values()}) == 1:
        return "at_most", bound // sizes.pop(), list(weights)
    if len(weights) > WIDEST_TABLE:
        raise InvalidArgument(f"an at-most constraint repeats some of its literals, and has more than {WIDEST_TABLE} "
                              "variables; use lllcount.read_text(formula.to_dimacs())")
    rows = [row for row in itertools.product([0, 1], repeat=len(weights))
            if sum(weight for ((_, value), weight), taken in zip(weights.items(), row) if taken == value) > bound]
    return "forbid_tuples", [variable for variable, _ in weights], rows

"""The variables that encode one of PySAT's formulas. Its atoms determine them, so they change no count of solutions."""

import math
from collections.abc import Iterable
from typing import Any

from ._errors import InvalidArgument

# Above the relative error of a few operations on doubles.
SLACK = 2**-50


def refuse_among(numbers: Iterable[int], auxiliary: range) -> None:
    """PySAT's pool does not know of these variables, and gives their numbers to later atoms."""
    for number in numbers if auxiliary else ():
        if number in auxiliary:
            raise InvalidArgument(f"variable {number} is an auxiliary variable of the formula that this instance was "
                                  "made from, and no atom; join the formulas with And() before making the instance")


def refuse_failures(auxiliary: range) -> None:
    if auxiliary:
        raise InvalidArgument("the failures of this instance would include wrong values of its formula's auxiliary "
                              "variables; count the solutions of Neg(formula) instead")


def leave_out(fields: dict[str, Any], auxiliary: range) -> None:
    """Makes a result's P and 1 - P range over the other variables. Each auxiliary one has halved P."""
    if not auxiliary:
        return
    shift = len(auxiliary) * math.log(2)

    def shifted(end: str, outward: int) -> float:
        ln = float(fields["ln_probability"][end])
        return ln if ln == -math.inf else min(ln + shift + outward * SLACK * (shift - ln), 0.0)

    ln = [shifted("estimate", 0), shifted("lower", -1), shifted("upper", 1)]
    estimate, upper, lower = (abs(math.expm1(end)) for end in ln)
    failure = [estimate, lower * (1 - SLACK), min(upper * (1 + SLACK), 1.0)]
    log10 = [math.log10(chance) * (1 - outward * SLACK) if chance else -math.inf
             for chance, outward in zip(failure, [0, -1, 1])]
    for name, ends in [("ln_probability", ln), ("failure_probability", failure), ("log10_failure_probability", log10)]:
        fields[name] = {end: "-inf" if value == -math.inf else value
                        for end, value in zip(["estimate", "lower", "upper"], ends)}

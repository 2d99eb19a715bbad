"""What the package answers, with the fields of the program's JSON. P is the chance that no constraint is violated."""

import decimal
import functools
import itertools
import math
from collections.abc import Iterator
from typing import Any, Literal, overload

from ._errors import InvalidArgument
from ._records import Range, Record

Method = Literal["auto", "randomized", "deterministic", "exact", "annealing", "plain", "paper-randomized",
                 "paper-deterministic"]
Quantity = Literal["solutions", "failure"]

LONGEST_SHOWN = 40
"""The digits of a count that a repr gives in full."""


class Figures(Record):
    """The size of an instance as given, and its shape after simplification. The glossary explains the terms."""

    variables: int
    constraints: int
    components: int
    max_violation: float
    max_degree: int
    condition: float
    load: float
    mass: float
    degree_is_bound: bool
    load_is_bound: bool
    weighted: bool
    counts_failures: bool
    top_event: str | None


class Work(Record):
    """The effort that a call took."""

    samples: int
    terms: int
    cache_hits: int
    cache_misses: int
    oracle_calls: int


class Seconds(Record):
    """Wall times."""

    read: float
    analyze: float
    count: float


class Assumption(Record):
    """The statement that `variable` takes `value`."""

    variable: int
    value: int


class Answer(Record):
    """What every answer says about its question."""

    assumptions: list[Assumption]
    file: str | None
    """None for an instance that was built in code."""
    warnings: list[str]
    version: str


class Report(Answer):
    """What a count or a marginal says about itself. Look at `status` and `guarantee` before an estimate."""

    status: Literal["ok", "partial", "unknown"]
    """Unless it is "ok", the bounds are valid, but wider than asked."""
    reason: str | None
    """Why the status is not "ok"."""
    note: str | None
    """What else to know of an "ok" answer: that a sampler has missed."""
    guarantee: Literal["exact", "certified", "probabilistic", "none"]
    """The bounds hold with chance 1 - delta if this is "probabilistic", and otherwise always."""
    estimate_is_proved: bool
    """If not, the estimate is only the best guess between the bounds."""
    rests_on_stated_bounds: bool
    """The guarantee assumes that the bounds stated for large oracles are true."""
    method: Method
    epsilon: float
    epsilon_reached: float
    delta: float
    seed: int
    threads: int
    instance: Figures
    work: Work
    seconds: Seconds

    def _summary(self, **texts: str) -> str:
        if self.reason:
            texts["reason"] = repr(self.reason)
        return self._describe("status", "guarantee", "method", **texts)

    def _shown(self, value: Range) -> str:
        return f"{value.estimate:.12g}" if self.guarantee == "exact" else _in_brief(value)


class Result(Report):
    """The answer of count()."""

    quantity: Quantity
    """What epsilon is relative to: P or 1 - P."""
    ln_probability: Range
    """ln P."""
    failure_probability: Range
    """1 - P."""
    log10_failure_probability: Range
    log10_count: Range
    """log10 of the total weight of the solutions, or of the other assignments if the instance counts failures."""
    count: int | None
    """That count, if it is exact and every weight is 1."""
    count_is_positive: bool | None
    """Whether that count is above zero, if this is proved."""

    def __repr__(self) -> str:
        digits = self._fields["count"]
        if digits and len(digits) <= LONGEST_SHOWN:
            texts = {"count": digits}
        elif digits:
            texts = {"count": f"{digits[:12]}... ({len(digits):,} digits)"}
        else:
            texts = {"log10_count": self._shown(self.log10_count)}
        name = "failure_probability" if self.quantity == "failure" else "ln_probability"
        return self._summary(**texts, **{name: self._shown(getattr(self, name))})


class VariableMarginal(Record):
    """The chances of one variable's values."""

    variable: int
    name: str | None
    values: list[Range]


class Marginal(Report):
    """The answer of marginal(). It has either the three fields about a constraint, or `variables`."""

    constraint: int
    probability: Range
    """The chance that the constraint is violated, given that all the others hold."""
    log10_probability: Range

    # The variables' numbers, names, domain sizes and ranges. An older pickle has the list among its fields.
    _columns: tuple[bytes, list[str], bytes, bytes] | None = None

    def __init__(self, fields: dict[str, Any], columns: tuple[bytes, list[str], bytes, bytes] | None = None) -> None:
        super().__init__(fields)
        self._columns = columns

    @functools.cached_property
    def variables(self) -> list[VariableMarginal]:
        """Those that were asked about, in rising order."""
        if "variables" not in self._fields:
            raise AttributeError("variables")
        return list(map(VariableMarginal, self._fields["variables"] or self._entries()))

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | ({"variables": list(self._entries())} if self._columns else {})

    def to_numpy(self, field: Literal["estimate", "lower", "upper"] = "estimate") -> Any:
        """That field of `variables` as a NumPy array, with a row for each of them and a column for each value.

        A value past the end of a variable's domain has the chance 0.
        """
        import numpy

        if "variables" not in self._fields:
            raise TypeError("this is the marginal of a constraint; only those of variables make an array")
        if field not in Range._fields:
            raise InvalidArgument(f"field must be one of {', '.join(map(repr, Range._fields))}, not {field!r}")
        if self._columns:
            sizes = numpy.frombuffer(self._columns[2], "uint32").astype("intp")
            chances = numpy.frombuffer(self._columns[3], "float64")[Range._fields.index(field)::3]
        else:
            sizes = numpy.array([len(each.values) for each in self.variables], "intp")
            chances = numpy.array([getattr(value, field) for each in self.variables for value in each.values])
        table = numpy.zeros((len(sizes), sizes.max(initial=0)))
        padding = table.shape[1] - sizes
        table.ravel()[numpy.arange(len(chances)) + (padding.cumsum() - padding).repeat(sizes)] = chances
        return table

    def _entries(self) -> Iterator[dict[str, Any]]:
        numbers, names, sizes, ranges = self._columns or (b"", [], b"", b"")
        ends = iter(memoryview(ranges).cast("d"))
        values = ({"estimate": estimate, "lower": lower, "upper": upper}
                  for estimate, lower, upper in zip(ends, ends, ends))
        for number, name, size in itertools.zip_longest(memoryview(numbers).cast("I"), names,
                                                        memoryview(sizes).cast("I")):
            yield {"variable": number, "name": name or None, "values": list(itertools.islice(values, size))}

    def __repr__(self) -> str:
        if "variables" not in self._fields:
            return self._summary(constraint=str(self.constraint), probability=self._shown(self.probability))
        length = len(memoryview(self._columns[0]).cast("I") if self._columns else self._fields["variables"])
        if length != 1:
            return self._summary(variables=f"<{length:,} of them>")
        only = self.variables[0]
        return self._summary(variable=repr(only.name or only.variable),
                             values=f"[{', '.join(map(self._shown, only.values))}]")


class Verdict(Record):
    """Whether one method can be expected to answer, and why."""

    method: Method
    applies: bool
    explanation: str


class Obstacle(Record):
    """A constraint that stands in the way of the approximate methods."""

    constraint: int
    violation_chance: float
    neighbour_mass: float


class Inspection(Answer):
    """The answer of inspect()."""

    status: Literal["ok"]
    instance: Figures
    has_witness: bool
    """Whether the local lemma proves that a solution exists."""
    elimination_width: int | None
    """That of the narrowest order that a short search found. Exact counting is exponential in it."""
    methods: list[Verdict]
    obstacles: list[Obstacle]
    """The worst few, worst first."""

    def __repr__(self) -> str:
        applying = [verdict.method for verdict in self.methods if verdict.applies]
        return self._describe("has_witness", "elimination_width", applying=repr(applying))


class Samples(Answer):
    """The answer of sample(): a sequence of draws. Each is a tuple of values, with that of variable v at v - 1."""

    status: Literal["ok", "no_solution", "no_route", "stopped"]
    """Unless it is "ok", there are fewer draws than asked, or none."""
    reason: str | None
    exact: bool
    """If not, nothing is proved about the distribution of the draws."""
    drawn: int
    routes: list[str]
    seed: int
    names: list[str] | None
    """The variables' names, for a fault tree."""

    def __init__(self, fields: dict[str, Any], values: bytes, variables: int) -> None:
        super().__init__(fields)
        self._values, self._variables = values, variables

    @property
    def samples(self) -> list[list[int]]:
        """All draws, as lists."""
        return [list(draw) for draw in self]

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {"samples": self.samples}

    def to_numpy(self, dtype: Any = "int64") -> Any:
        """All draws as a new NumPy array, with a row for each. Variable v has the column v - 1."""
        import numpy

        values = numpy.frombuffer(self._values, "uint16", self.drawn * self._variables)
        converted = values.astype(dtype)
        if converted.itemsize <= values.itemsize and (converted != values).any():
            raise InvalidArgument(f"{converted.dtype} cannot hold the values that were drawn, up to {values.max()}")
        return converted.reshape(self.drawn, self._variables)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        if copy is False:
            raise ValueError("an array of draws is always a copy")
        return self.to_numpy() if dtype is None else self.to_numpy("uint16").astype(dtype, copy=False)

    def __len__(self) -> int:
        return self.drawn

    def __iter__(self) -> Iterator[tuple[int, ...]]:
        return map(self._draw, range(self.drawn))

    @overload
    def __getitem__(self, index: int) -> tuple[int, ...]: ...

    @overload
    def __getitem__(self, index: slice) -> list[tuple[int, ...]]: ...

    def __getitem__(self, index: int | slice) -> tuple[int, ...] | list[tuple[int, ...]]:
        chosen = range(self.drawn)[index]
        return self._draw(chosen) if isinstance(chosen, int) else list(map(self._draw, chosen))

    def __repr__(self) -> str:
        return self._describe("status", "drawn", "exact", "reason" if self.reason else "routes")

    def _draw(self, index: int) -> tuple[int, ...]:
        return tuple(memoryview(self._values).cast("H")[index * self._variables:(index + 1) * self._variables])


def _in_brief(value: Range) -> str:
    """With the digits that tell the bounds apart. They are rounded outward."""
    width = value.upper - value.lower
    digits = 12 if width == 0 else 4
    if 0 < width < math.inf:
        digits = min(3 + int(math.log10(max(-value.lower, value.upper, width) / width)), 12)
    lower = decimal.Context(digits, decimal.ROUND_FLOOR).create_decimal(value.lower)
    upper = decimal.Context(digits, decimal.ROUND_CEILING).create_decimal(value.upper)
    estimate = decimal.Context(digits).create_decimal(value.estimate)
    return f"{float(estimate):.12g} in [{float(lower):.12g}, {float(upper):.12g}]"

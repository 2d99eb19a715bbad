"""Building a constraint system in code."""

from __future__ import annotations

import copy
import dataclasses
import pickle
import types
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Literal, Protocol, SupportsIndex

from . import _arrays, _auxiliary, _calls, _cardinality, _checks, _core, _formulas, _recipes, _subclasses
from ._errors import InputWarning, InvalidArgument


class Formula(Protocol):
    """An object like PySAT's CNF. Its `nv`, `atmosts` and `comments` are read too, if it has them."""

    @property
    def clauses(self) -> Iterable[Iterable[int]]: ...


Clauses = Formula | Iterable[Iterable[SupportsIndex]] | Iterable[SupportsIndex]
"""Sequences of literals; an integer array with a clause in each row, or flat with a 0 after each; or a Formula."""

Variable = SupportsIndex | str
"""A variable's number, from 1, or the name that its file gives it."""

Settings = Mapping[Any, int] | Iterable[int | tuple[Variable, int]]
"""Statements "this variable takes this value": a mapping, or a sequence of (variable, value) pairs and literals."""

Array = Any
"""An array, such as NumPy's, or nested sequences of numbers."""

Kind = Literal["forbid", "at_most", "not_all_equal", "sum_at_most", "forbid_tuples"]

OWN_ATTRIBUTES = {"_model", "_recipe", "_origin", "_oracles", "_numbers", "_auxiliary"}


@dataclasses.dataclass(frozen=True)
class Origin:
    """What results say about the file behind an instance."""

    file: str | None = None
    warnings: tuple[str, ...] = ()
    seconds: float = 0.0


class Instance:
    """Independent weighted variables, and constraints on them.

    Variables and constraints are numbered from 1, as in DIMACS. Values are numbered from 0, and for a Boolean variable
    0 is false. Each method that adds a constraint returns its number. A bad argument raises InvalidArgument or
    TypeError, and changes nothing. A count that is under way does not see later changes. An instance with no
    oracle can be pickled.
    """

    def __init__(self, clauses: Clauses = (), variables: int | None = None) -> None:
        """An instance with these clauses, on `variables` Boolean variables or else on as many as they need."""
        self._become(_core.Model(), _recipes.Recipe(), Origin())
        parts = _formulas.parts_of(clauses, is_alone=variables is None)
        runs = parts.runs if variables is None else [(_checks.whole("the number of variables", variables), 2)]
        if parts.comments:
            self._start_from(parts.comments, sum(count for count, _ in runs))
        else:
            for count, domain_size in runs:
                if count:
                    self.add_variables(count, domain_size)
        self._add_parts(parts, grows=variables is None)
        self._auxiliary = parts.auxiliary

    @classmethod
    def _of(cls, model: _core.Model, recipe: _recipes.Recipe, origin: Origin = Origin()) -> Instance:
        instance = cls.__new__(cls)
        instance._become(model, recipe, origin)
        return instance

    def _become(self, model: _core.Model, recipe: _recipes.Recipe, origin: Origin) -> None:
        self._model, self._recipe, self._origin = model, recipe, origin
        # By _identity(): each function as it is called, which the model only borrows, and as the model takes it.
        self._oracles: dict[object, tuple[object, _core.Function]] = {}
        self._numbers: dict[str, int] | None = None
        self._auxiliary = range(0)  # Their numbers.

    def copy(self) -> Instance:
        """An independent copy. It costs nothing until one of the two is changed."""
        twin = self._of(self._model.copy(), self._recipe.copy(), self._origin)
        _subclasses.restore(twin, _subclasses.attributes_of(self, OWN_ATTRIBUTES))
        twin._oracles, twin._numbers, twin._auxiliary = self._oracles.copy(), self._numbers, self._auxiliary
        return twin

    def __copy__(self) -> Instance:
        return self.copy()

    def __deepcopy__(self, memo: dict[int, Any]) -> Instance:
        twin = memo[id(self)] = self.copy()
        _subclasses.restore(twin, copy.deepcopy(_subclasses.attributes_of(self, OWN_ATTRIBUTES), memo))
        return twin

    def __getstate__(self) -> dict[str, Any]:
        if self._oracles:
            raise TypeError("an Instance with an oracle cannot be pickled; add the oracle after unpickling")
        return {"recipe": self._recipe.stored(), "size": (self.variable_count, self.constraint_count),
                "origin": (self._origin.file, self._origin.warnings, self._origin.seconds),
                "auxiliary": (self._auxiliary.start, self._auxiliary.stop),
                "attributes": _subclasses.attributes_of(self, OWN_ATTRIBUTES)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        recipe, model, _ = _recipes.follow(state["recipe"])
        self._become(model, recipe, Origin(*state["origin"]))
        self._auxiliary = range(*state.get("auxiliary", [0]))
        _subclasses.restore(self, state.get("attributes", {}))
        if (self.variable_count, self.constraint_count) != state["size"]:
            raise pickle.UnpicklingError("the pickled steps do not make an instance of the size that was pickled")

    def __repr__(self) -> str:
        return f"<lllcount.Instance: {self.variable_count:,} variables, {self.constraint_count:,} constraints>"

    def add_variables(self, count: int, domain_size: int = 2) -> range:
        """Adds variables with the values 0 to `domain_size` - 1, each of weight 1. Returns their numbers."""
        count = _checks.whole("the number of variables", count)
        first = self._add("add_variables", count, _checks.whole("domain_size", domain_size))
        return range(first, first + count)

    def set_weights(self, variable: Variable | Array, weights: Iterable[float] | Array) -> None:
        """Gives each value of `variable` a weight, from 0 (false) up. They need not add up to 1.

        For an array or a range of variables, `weights` has a row for each, or is one row for all.
        """
        if _arrays.is_many(variable):
            self._add_rows("weights", _arrays.weight_rows(variable, weights, self.variable_count))
            return
        listed = [_checks.real("a weight", weight) for weight in _in_order("weights", weights)]
        self._change("set_weights", *self._scope([variable]), listed)

    def add_clause(self, literals: Iterable[int]) -> int:
        """Some literal holds: k says that variable k is true, and -k that it is false."""
        self._add_listed((literals,), grows=False)
        return self.constraint_count

    def add_clauses(self, clauses: Clauses) -> range:
        """Adds many clauses at the speed of compiled code. Returns their numbers."""
        before = self.constraint_count
        parts = _formulas.parts_of(clauses, is_alone=False)
        _formulas.require_idle(parts.comments, self.variable_count)
        # Each at-most constraint can still be refused, so such a formula goes into a copy.
        target = self.copy() if parts.atmosts else self
        target._add_parts(parts, grows=False)
        self._model, self._recipe = target._model, target._recipe
        return range(before + 1, self.constraint_count + 1)

    def add_constraints(self, kind: Kind, rows: Array, *, values: Array = None, bound: Array = None,
                        tuples: Array = None) -> range:
        """Adds a constraint for each row of an array, at the speed of compiled code. Returns their numbers.

        kind: the name of the method that adds one such constraint.
        rows: a scope in each row. For "forbid" and "at_most" without `values`, literals.
        values: for "forbid" and "at_most", the value that goes with each variable. It is broadcast against `rows`.
        bound: for "at_most" and "sum_at_most"; one for all, or one for each row.
        tuples: for "forbid_tuples"; they are forbidden to every row.

        An error names the row, from 0.
        """
        keywords = {"values": values, "bound": bound, "tuples": tuples}
        arrays = _arrays.constraint_rows(kind, rows, keywords, self.variable_count)
        before = self.constraint_count
        self._add_rows(kind, arrays)
        return range(before + 1, self.constraint_count + 1)

    def forbid(self, settings: Settings) -> int:
        """Not all of `settings` at once."""
        return self._add("forbid", self._settings(settings))

    def forbid_tuples(self, scope: Iterable[Variable], tuples: Iterable[Iterable[int]]) -> int:
        """The variables of `scope` take none of the `tuples`, each of which has one value a variable."""
        rows = [[_checks.whole("a value", value) for value in row] for row in tuples]
        return self._add("forbid_tuples", self._scope(scope), rows)

    def not_all_equal(self, scope: Iterable[Variable]) -> int:
        """The variables of `scope` do not all take the same value."""
        return self._add("not_all_equal", self._scope(scope))

    def at_most(self, bound: int, settings: Settings) -> int:
        """At most `bound` of `settings` are true."""
        return self._add("at_most", _bound(bound), self._settings(settings))

    def sum_at_most(self, bound: int, scope: Iterable[Variable]) -> int:
        """The values of `scope` add up to at most `bound`."""
        return self._add("sum_at_most", _bound(bound), self._scope(scope))

    def add_oracle(self, scope: Iterable[Variable], holds: Callable[[tuple[int, ...]], object],
                   violation_bound: float | None = None) -> int:
        """`holds` returns true for the tuple of the values of `scope`.

        It is called from any thread, in any order, and must give the same answer for the same values. An exception
        that it raises ends the count and reaches the caller. A scope with more than 2**22 assignments needs
        `violation_bound`, an upper bound on the chance that `holds` returns false.

        Constraints with the same `holds` and the same domain sizes are enumerated once for all.
        """
        if not callable(holds):
            raise TypeError(f"an oracle must be callable, not {type(holds).__name__}")
        indices, bound = self._scope(scope), _checks.optional_real("violation_bound", violation_bound)
        key = _identity(holds)
        if is_new := key not in self._oracles:
            oracle = _calls.stoppable(holds)
            self._oracles.setdefault(key, (oracle, _core.Function(oracle)))
        try:
            return self._model.add_oracle(indices, self._oracles[key][1], bound) + 1
        except InvalidArgument:
            if is_new:
                del self._oracles[key]
            raise

    @property
    def counts_failures(self) -> bool:
        """Whether the count is of the assignments that violate some constraint, as for a DNF. It can be set."""
        return self._model.counts_failures()

    @counts_failures.setter
    def counts_failures(self, value: bool) -> None:
        if value := _checks.truth("counts_failures", value):
            _auxiliary.refuse_failures(self._auxiliary)
        self._change("set_counts_failures", value)

    @property
    def weighted(self) -> bool:
        """Whether some weight differs from 1."""
        return self._model.weighted()

    @property
    def variable_count(self) -> int:
        """The number of variables."""
        return self._model.variable_count()

    @property
    def constraint_count(self) -> int:
        """The number of constraints."""
        return self._model.constraint_count()

    @property
    def top_event(self) -> str | None:
        """The name of the top event, if this instance was read from a fault tree."""
        return self._model.top_event() or None

    def domain_size(self, variable: Variable) -> int:
        """The number of values that `variable` has."""
        return self._model.domain_size(self._index(variable))

    def variable_name(self, variable: Variable) -> str | None:
        """The name that the file gives `variable`, if any."""
        return self._model.variable_name(self._index(variable)) or None

    def _change(self, word: str, *arguments: object) -> Any:
        answer = getattr(self._model, word)(*arguments)
        self._recipe.note(word, *arguments)
        return answer

    def _add(self, word: str, *arguments: object) -> int:
        return int(self._change(word, *arguments)) + 1

    def _start_from(self, comments: Sequence[str], variables: int) -> None:
        text, model, doubts = _formulas.read_comments(comments, variables)
        self._become(model, _recipes.Recipe([text]), Origin(warnings=tuple(doubts)))
        self._recipe.note("read", *_formulas.PLAIN_READING)
        for doubt in doubts:
            warnings.warn(doubt, InputWarning, stacklevel=3)

    def _add_listed(self, clauses: Any, grows: bool) -> None:
        if self._auxiliary:
            clauses = memoryview(_core.Model().add_clauses(clauses, True)).cast("i")
            _auxiliary.refuse_among(map(abs, clauses), self._auxiliary)
        self._recipe.note_clauses(self._model.add_clauses(clauses, grows))

    def _add_rows(self, kind: str, arrays: Sequence[_arrays.Packed]) -> None:
        _auxiliary.refuse_among(map(abs, memoryview(arrays[0].numbers).cast("i")), self._auxiliary)
        _recipes.apply_rows(self._model, kind, arrays)
        self._recipe.note_rows(kind, arrays)

    def _add_parts(self, parts: _formulas.Parts, grows: bool) -> None:
        self._add_listed(parts.clauses, grows)
        for literals, bound in parts.atmosts:
            self._add_atmost(_checks.whole("the bound", bound, -_checks.LARGEST_64, _checks.LARGEST_64), literals)

    def _add_atmost(self, bound: int, literals: Settings) -> None:
        settings = self._settings(literals)
        variables = {variable for variable, _ in settings}
        if bound < 0:
            self.add_clause([])
        elif len(variables) < len(settings) and all(self._model.domain_size(variable) == 2 for variable in variables):
            self._add(*_cardinality.restated(bound, settings))
        elif settings:
            self._add("at_most", bound, settings)

    def _index(self, variable: Variable) -> int:
        if isinstance(variable, str):
            if self._numbers is None:
                named = range(self.variable_count if self.top_event else 0)
                self._numbers = {name: index for index in named if (name := self._model.variable_name(index))}
            if variable not in self._numbers:
                raise InvalidArgument(f"no variable has the name {variable!r}")
            return self._numbers[variable]
        if not self.variable_count:
            raise InvalidArgument("the instance has no variables")
        return _checks.whole("a variable", variable, 1, self.variable_count) - 1

    def _scope(self, scope: Iterable[Variable]) -> list[int]:
        indices = [self._index(variable) for variable in _no_text("a scope", scope)]
        _auxiliary.refuse_among((index + 1 for index in indices), self._auxiliary)
        return indices

    def _settings(self, settings: Settings) -> list[tuple[int, int]]:
        items = _listed(settings.items() if isinstance(settings, Mapping) else _no_text("settings", settings))
        pairs = self._model.plain_settings(items) or [self._setting(item) for item in items]
        _auxiliary.refuse_among((index + 1 for index, _ in pairs), self._auxiliary)
        return pairs

    def _setting(self, item: Any) -> tuple[int, int]:
        if isinstance(item, Iterable):
            pair = tuple(_checks.unmasked("a setting", item))
            if isinstance(item, str) or len(pair) != 2:
                raise TypeError(f"expected a literal or a (variable, value) pair, not {item!r}")
            return self._index(pair[0]), _checks.whole("a value", pair[1])
        literal = _checks.whole("a literal", item, -_checks.LARGEST_32)
        if self.domain_size(abs(literal)) != 2:
            raise InvalidArgument(f"the literal {literal} names no Boolean variable; give a variable and a value")
        return abs(literal) - 1, int(literal > 0)


def _identity(holds: object) -> object:
    """Equal only for the same function, while that lives. Each mention of a bound method makes a new object."""
    if isinstance(holds, types.MethodType):
        return id(holds.__self__), id(holds.__func__)
    return holds if isinstance(holds, (types.BuiltinMethodType, types.MethodWrapperType)) else id(holds)


def _bound(bound: int) -> int:
    return _checks.whole("the bound", bound, 0, _checks.LARGEST_64)


def _listed(items: Any) -> list[Any]:
    """With plain ints in place of those of a NumPy array."""
    if getattr(getattr(items, "dtype", None), "kind", None) in ("i", "u") and getattr(items, "ndim", 0) in (1, 2):
        rows: list[Any] = _checks.unmasked("a setting", items).tolist()
        return rows if items.ndim == 1 else list(map(tuple, rows))
    return list(items)


def _no_text(what: str, items: Iterable[Any]) -> Iterable[Any]:
    if isinstance(items, (str, bytes)):
        raise TypeError(f"{what} must be a collection, not a string")
    return items


def _in_order(what: str, items: Iterable[Any]) -> Iterable[Any]:
    if isinstance(items, (Mapping, set, frozenset)):
        raise TypeError(f"{what} must be a sequence, not a {type(items).__name__}")
    return _no_text(what, items)

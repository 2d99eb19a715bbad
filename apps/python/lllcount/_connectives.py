"""PySAT's Atom, And, Or, Neg, Implies, Equals, XOr and ITE, as clauses with the same number of solutions.

PySAT's own clauses are not used. They take their numbers from a pool that all formulas share, and depend on which other
formulas were encoded before.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable
from typing import Any

from . import _checks
from ._errors import InvalidArgument

OPERANDS = {"ATOM": (), "CNF": (), "NEG": ("subformula",), "IMPL": ("left", "right"), "ITE": ("cond", "cons1", "cons2")}
LISTING = {"AND", "OR", "EQ", "XOR"}
# The constants are literals beyond any variable, so that they are negated like any other.
TRUE = 2**64

Leaf = Callable[[Any], tuple[list[list[int]], int]]
"""The clauses of a CNF, and its number of variables."""


def kind_of(formula: Any) -> str | None:
    """The name of its FormulaType, if it is one of PySAT's formulas."""
    name = getattr(getattr(formula, "type", None), "name", None)
    return name if isinstance(name, str) and (name in OPERANDS or name in LISTING) else None


class Encoding:
    """Atoms keep the numbers that PySAT gives them. Each variable after `last_atom` is a function of the atoms."""

    def __init__(self, formula: Any, leaf: Leaf) -> None:
        self.clauses: list[list[int]] = []
        self._atoms: dict[int, Any] = {}
        self._leaves: dict[int, list[list[int]]] = {}
        self._literals: dict[int, int] = {}  # Like the last, by id(): a formula's hash walks all of it.
        self._declared = 0
        self._survey(formula, leaf)
        self.last_atom = self.variables = max([self._declared, *self._atoms])
        self._require(formula)

    def runs(self) -> Iterable[tuple[int, int]]:
        """The variables in order, as (how many, domain size). A number that is not the formula's has one value."""
        yield self._declared, 2
        previous = self._declared
        for number in sorted(number for number in self._atoms if number > self._declared):
            yield number - previous - 1, 1
            yield 1, 2
            previous = number
        yield self.variables - previous, 2

    def _survey(self, formula: Any, leaf: Leaf) -> None:
        seen, waiting = set(), [formula]
        while waiting:
            if id(part := waiting.pop()) in seen:
                continue
            seen.add(id(part))
            waiting.extend(reversed(_operands(part)))
            if kind_of(part) == "ATOM":
                self._literals[id(part)] = self._number(part)
            elif kind_of(part) == "CNF":
                self._leaves[id(part)], variables = leaf(part)
                self._declared = max(self._declared, variables)
        for number, thing in self._atoms.items():
            if number <= self._declared and type(thing) is not int:
                raise InvalidArgument(f"PySAT gave the atom {thing!r} the number {number}, which a CNF in the formula "
                                      "has too; reserve those first, with Formula.export_vpool().occupy()")

    def _number(self, atom: Any) -> int:
        if isinstance(atom.object, bool):
            return TRUE if atom.object else -TRUE
        if not atom.name:
            atom.clausify()
        number = _checks.whole(f"the number of the atom {atom.object!r}", atom.name, 1, 2**31 - 1)
        if (other := self._atoms.setdefault(number, atom.object)) is not atom.object and other != atom.object:
            raise InvalidArgument(f"PySAT gave the atoms {other!r} and {atom.object!r} the same number, {number}; make "
                                  "the numbered atoms first, and all in one context")
        return number

    def _require(self, formula: Any) -> None:
        """Conjunctions and disjunctions at the top need no variables of their own."""
        seen, waiting = set(), [formula]
        while waiting:
            if id(part := waiting.pop()) in seen:
                continue
            seen.add(id(part))
            kind = kind_of(part)
            if kind == "AND":
                waiting.extend(reversed(_operands(part)))
            elif kind == "CNF":
                self.clauses += self._leaves[id(part)]
            elif kind in ("ATOM", "NEG"):
                self._add([self._literal(part)])
            else:
                for clause in self._as_clauses(kind, [self._literal(operand) for operand in _operands(part)]):
                    self._add(clause)

    def _literal(self, formula: Any) -> int:
        waiting = [formula]
        while waiting:
            part = waiting[-1]
            if id(part) in self._literals:
                waiting.pop()
            elif missing := [operand for operand in _operands(part) if id(operand) not in self._literals]:
                waiting += missing
            else:
                self._literals[id(part)] = self._define(part)
        return self._literals[id(formula)]

    def _define(self, part: Any) -> int:
        kind, inputs = kind_of(part), [self._literals[id(operand)] for operand in _operands(part)]
        if kind == "NEG":
            return -inputs[0]
        return self._all_hold(self._leaves[id(part)] if kind == "CNF" else self._as_clauses(kind, inputs))

    def _as_clauses(self, kind: str | None, inputs: list[int]) -> list[list[int]]:
        if kind == "AND":
            return [[literal] for literal in inputs]
        if kind == "IMPL":
            return [[-inputs[0], inputs[1]]]
        if kind == "ITE":
            return [[-inputs[0], inputs[1]], [inputs[0], inputs[2]]]
        if kind == "EQ":
            return [[-literal, following] for literal, following in itertools.pairwise(inputs + inputs[:1])]
        if kind == "XOR":
            parity = inputs[0]
            for literal in inputs[1:-1]:
                parity = self._odd(parity, literal)
            return [[parity, inputs[-1]], [-parity, -inputs[-1]]]
        return [inputs]

    def _odd(self, a: int, b: int) -> int:
        self.variables = odd = self.variables + 1
        for clause in [[-odd, a, b], [-odd, -a, -b], [odd, -a, b], [odd, a, -b]]:
            self._add(clause)
        return odd

    def _all_hold(self, clauses: list[list[int]]) -> int:
        return -self._any([-self._any(clause) for clause in clauses])

    def _any(self, literals: list[int]) -> int:
        if len(literals) == 1:
            return literals[0]
        self.variables = some = self.variables + 1
        self._add([-some, *literals])
        for literal in literals:
            self._add([some, -literal])
        return some

    def _add(self, clause: list[int]) -> None:
        if TRUE not in clause:
            self.clauses.append([literal for literal in clause if literal != -TRUE])


def _operands(formula: Any) -> list[Any]:
    if (kind := kind_of(formula)) is None:
        raise TypeError(f"expected a formula as an operand, not {type(formula).__name__}")
    if kind in OPERANDS:
        return [getattr(formula, name) for name in OPERANDS[kind]]
    if not formula.subformulas:
        raise InvalidArgument("a formula has no operands; Formula.cleanup() may have emptied it")
    return list(formula.subformulas)

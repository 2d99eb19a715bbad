"""Building a fault tree, or any Boolean circuit over independent events, in code."""

import threading
from collections.abc import Iterable
from typing import Any, NoReturn

from . import _checks, _recipes, _subclasses
from ._errors import InvalidArgument
from ._instance import Instance


class Signal:
    """An event, a gate's output or a constant. Combine signals of one circuit with &, |, ^ and ~."""

    def __init__(self, circuit: "Circuit", number: int) -> None:
        self._circuit, self._number = circuit, number

    def __reduce__(self) -> tuple[Any, ...]:
        return Signal, (self._circuit, self._number)

    def __and__(self, other: "Signal") -> "Signal":
        return self._circuit.all_of([self, other])

    def __or__(self, other: "Signal") -> "Signal":
        return self._circuit.any_of([self, other])

    def __xor__(self, other: "Signal") -> "Signal":
        return self._circuit.odd([self, other])

    def __invert__(self) -> "Signal":
        return Signal(self._circuit, self._number ^ 1)

    def __bool__(self) -> NoReturn:
        raise TypeError("a signal has no truth value; write &, | and ~ for and, or and not")


class Circuit:
    """Events and gates.

    >>> tree = Circuit()
    >>> pump, spare, power = map(tree.add_event, [0.01, 0.02, 1e-4])
    >>> tree.instance(pump & spare | power)
    <lllcount.Instance: 3 variables, 1 constraints>
    """

    def __init__(self) -> None:
        self._gates, self._recipe = _recipes.Gates(), _recipes.Recipe()
        self._lock = threading.Lock()  # Signals are numbered in the order of the recipe's steps.

    def __getstate__(self) -> tuple[Any, ...]:
        attributes = _subclasses.attributes_of(self, {"_gates", "_recipe", "_lock"})
        return (*self._recipe.stored(), attributes) if attributes else self._recipe.stored()

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self._recipe, _, self._gates = _recipes.follow((state[0], state[1], state[2]))
        _subclasses.restore(self, state[3] if len(state) > 3 else {})
        self._lock = threading.Lock()

    def add_event(self, probability: float, complement: float | None = None) -> Signal:
        """An independent event. `complement` may give 1 - probability more precisely than subtraction would."""
        probability = _checks.real("a probability", probability)
        complement = 1 - probability if complement is None else _checks.real("a complement", complement)
        return self._add("event", probability, complement)

    def constant(self, value: bool) -> Signal:
        """Always true, or always false."""
        return self._add("constant", _checks.truth("a constant", value))

    def all_of(self, inputs: Iterable[Signal]) -> Signal:
        """True if every input is."""
        return self._add("all_of", self._own(inputs))

    def any_of(self, inputs: Iterable[Signal]) -> Signal:
        """True if some input is."""
        return self._add("any_of", self._own(inputs))

    def at_least(self, count: int, inputs: Iterable[Signal]) -> Signal:
        """True if at least `count` inputs are. A repeated input counts each time."""
        return self._add("at_least", _checks.whole("the count", count), self._own(inputs))

    def odd(self, inputs: Iterable[Signal]) -> Signal:
        """True if an odd number of inputs are."""
        return self._add("odd", self._own(inputs))

    def instance(self, top: Signal) -> Instance:
        """An instance that counts failures, and fails where `top` is true. Variable i is the i-th event."""
        [number] = self._own([top])
        with self._lock:
            model, recipe = self._gates.instance(number), self._recipe.copy()
        recipe.note("instance", number)
        return Instance._of(model, recipe)

    def _add(self, word: str, *arguments: object) -> Signal:
        with self._lock:
            number = self._gates.add(word, *arguments)
            self._recipe.note(word, *arguments)
        return Signal(self, number)

    def _own(self, inputs: Iterable[Signal]) -> list[int]:
        signals = list(inputs)
        for signal in signals:
            if not isinstance(signal, Signal):
                raise TypeError(f"expected a Signal, not {type(signal).__name__}")
            if signal._circuit is not self:
                raise InvalidArgument("a signal belongs to another circuit")
        return [signal._number for signal in signals]

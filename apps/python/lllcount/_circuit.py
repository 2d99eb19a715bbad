"""Building a fault tree, or any Boolean circuit over independent events, in code."""

from collections.abc import Iterable
from typing import NoReturn

from . import _checks, _core
from ._errors import InvalidArgument
from ._instance import Instance


class Signal:
    """An event, a gate's output or a constant. Combine signals of one circuit with &, |, ^ and ~."""

    def __init__(self, circuit: "Circuit", signal: _core.Signal) -> None:
        self._circuit, self._signal = circuit, signal

    def __and__(self, other: "Signal") -> "Signal":
        return self._circuit.all_of([self, other])

    def __or__(self, other: "Signal") -> "Signal":
        return self._circuit.any_of([self, other])

    def __xor__(self, other: "Signal") -> "Signal":
        return self._circuit.odd([self, other])

    def __invert__(self) -> "Signal":
        return Signal(self._circuit, self._signal.negated())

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
        self._circuit = _core.Circuit()

    def add_event(self, probability: float, complement: float | None = None) -> Signal:
        """An independent event. `complement` may give 1 - probability more precisely than subtraction would."""
        probability = _checks.real("a probability", probability)
        complement = 1 - probability if complement is None else _checks.real("a complement", complement)
        return Signal(self, self._circuit.add_event(probability, complement))

    def constant(self, value: bool) -> Signal:
        """Always true, or always false."""
        return Signal(self, _core.Circuit.constant(bool(value)))

    def all_of(self, inputs: Iterable[Signal]) -> Signal:
        """True if every input is."""
        return Signal(self, self._circuit.all_of(self._own(inputs)))

    def any_of(self, inputs: Iterable[Signal]) -> Signal:
        """True if some input is."""
        return Signal(self, self._circuit.any_of(self._own(inputs)))

    def at_least(self, count: int, inputs: Iterable[Signal]) -> Signal:
        """True if at least `count` inputs are. A repeated input counts each time."""
        return Signal(self, self._circuit.at_least(_checks.whole("the count", count), self._own(inputs)))

    def odd(self, inputs: Iterable[Signal]) -> Signal:
        """True if an odd number of inputs are."""
        return Signal(self, self._circuit.odd(self._own(inputs)))

    def instance(self, top: Signal) -> Instance:
        """An instance that counts failures, and fails where `top` is true. Variable i is the i-th event."""
        return Instance._of(self._circuit.instance(*self._own([top])))

    def _own(self, inputs: Iterable[Signal]) -> list[_core.Signal]:
        signals = list(inputs)
        for signal in signals:
            if not isinstance(signal, Signal):
                raise TypeError(f"expected a Signal, not {type(signal).__name__}")
            if signal._circuit is not self:
                raise InvalidArgument("a signal belongs to another circuit")
        return [signal._signal for signal in signals]

"""Questions about an instance. Each also takes bare clauses, as Instance() does."""

from __future__ import annotations

import json
import time
from collections.abc import Callable
from typing import Any, TypeVar

from . import _auxiliary, _calls, _checks, _core
from ._calls import Progress
from ._errors import InvalidArgument
from ._instance import Clauses, Instance, Settings, Variable
from ._results import Inspection, Marginal, Method, Quantity, Result, Samples

MOST_MEBIBYTES = 2**40

Outcome = TypeVar("Outcome")


def count(instance: Instance | Clauses, *, epsilon: float = 0.1, delta: float = 0.05, seed: int = 1,
          method: Method = "auto", quantity: Quantity | None = None, assume: Settings = (), cache_size: int = 256,
          paper_samples: int | None = None, paper_budget: int | None = None, threads: int | None = None,
          time_limit: float | None = None, on_progress: Callable[[Progress], object] | None = None) -> Result:
    """Counts the solutions of `instance`.

    epsilon: the estimate is to lie within 1 +- epsilon times the truth.
    delta: the chance that a sampled result misses that.
    seed: different seeds give independent runs.
    method: the only method to use; "auto" chooses among them.
    quantity: what epsilon is relative to; by default "failure" if the instance counts failures, else "solutions".
    assume: count only the assignments that agree with these, as in [3, -7] or {"pump": 1}.
    cache_size: of the memo cache, in MiB. Like `threads`, it never changes the result.
    paper_samples, paper_budget: replace the published methods' own.
    threads: the most to use; by default one for each core.
    time_limit: in seconds. The result is then the best valid one so far.
    on_progress: called in the caller's thread. An exception that it raises ends the count and reaches the caller.

    An instance that no method can count is no error: its result has the status "unknown", and a reason.
    """
    asking = _Asking(instance, assume, seed)
    asking.set_method(epsilon, delta, method, quantity, cache_size, paper_samples, paper_budget)
    if quantity == "failure":
        _auxiliary.refuse_failures(asking.instance._auxiliary)
    fields = asking.fields(asking.run(lambda call: asking.question.count(call), threads, time_limit, on_progress))
    _auxiliary.leave_out(fields, asking.instance._auxiliary)
    return Result(fields)


def marginal(instance: Instance | Clauses, constraint: int | None = None, *, variable: Variable | None = None,
             epsilon: float = 0.1, delta: float = 0.05, seed: int = 1, method: Method = "auto", assume: Settings = (),
             cache_size: int = 256, paper_samples: int | None = None, paper_budget: int | None = None,
             threads: int | None = None, time_limit: float | None = None,
             on_progress: Callable[[Progress], object] | None = None) -> Marginal:
    """The marginal of one constraint, of one variable, or of every variable.

    constraint: its number, from 1. The answer is the chance that it is violated, given that all the others hold.
    variable: its number or name, or "all". The answer is each value's chance among the assignments that are counted,
        and epsilon is then absolute.

    The other options are those of count().
    """
    if (constraint is None) == (variable is None):
        raise InvalidArgument("give either a constraint or a variable")
    asking = _Asking(instance, assume, seed)
    asking.set_method(epsilon, delta, method, None, cache_size, paper_samples, paper_budget)
    is_all = isinstance(variable, str) and variable == "all"
    index = None if variable is None or is_all else asking.instance._index(variable)
    if constraint is not None:
        number = _checks.whole("the constraint", constraint, 1, asking.instance.constraint_count)
        text = asking.run(lambda call: asking.question.constraint_marginal(call, number - 1), threads, time_limit,
                          on_progress)
        return Marginal(asking.fields(text))
    text, columns = asking.run(lambda call: asking.question.variable_marginal(call, index), threads, time_limit,
                               on_progress)
    return Marginal(asking.fields(text), columns)


def sample(instance: Instance | Clauses, n: int = 1, *, seed: int = 1, approximate: bool = False, assume: Settings = (),
           threads: int | None = None, time_limit: float | None = None,
           on_progress: Callable[[Progress], object] | None = None) -> Samples:
    """Makes `n` independent draws from the assignments that are counted, in proportion to their weights.

    approximate: where no exact route finishes, allow draws with no guarantee.

    The other options are those of count(). If the status is not "ok", there are fewer draws, or none.
    """
    asking, n = _Asking(instance, assume, seed), _checks.whole("n", n, 0, _checks.LARGEST_64)
    text, values = asking.run(lambda call: asking.question.sample(call, n, bool(approximate)), threads, time_limit,
                              on_progress)
    return Samples(asking.fields(text), values, asking.instance.variable_count)


def inspect(instance: Instance | Clauses, *, assume: Settings = (), threads: int | None = None,
            time_limit: float | None = None, on_progress: Callable[[Progress], object] | None = None) -> Inspection:
    """Measures `instance` and says which methods apply, without counting it.

    The options are those of count(), but the time limit raises Interrupted.
    """
    asking = _Asking(instance, assume, 1)
    text = asking.run(lambda call: asking.question.inspect(call), threads, time_limit, on_progress)
    return Inspection(asking.fields(text))


class _Asking:
    """A question with its instance. The work of a call must hold on to this, as the instance owns the oracles."""

    def __init__(self, instance: Instance | Clauses, assume: Settings, seed: int) -> None:
        self._start = time.perf_counter()
        self.instance = instance.copy() if isinstance(instance, Instance) else Instance(instance)
        settings = self.instance._settings(assume)
        self._assumptions = [{"variable": index + 1, "value": value} for index, value in settings]
        self.question = _core.Question(self.instance._model, settings,
                                       _checks.whole("seed", seed, 0, _checks.LARGEST_64))

    def run(self, work: Callable[[_core.Call], Outcome], threads: int | None, time_limit: float | None,
            on_progress: Callable[[Progress], object] | None) -> Outcome:
        """With the time that converting the arguments has left. A bad limit stays as it is, and is refused."""
        limit = _checks.optional_real("time_limit", time_limit)
        if limit is not None and limit > 0:
            limit = max(limit - (time.perf_counter() - self._start), 0)
        return _calls.run(work, threads, limit, on_progress)

    def set_method(self, epsilon: float, delta: float, method: str, quantity: str | None, cache_size: int,
                   paper_samples: int | None, paper_budget: int | None) -> None:
        self.question.set_method(_checks.real("epsilon", epsilon), _checks.real("delta", delta),
                                 _checks.word("method", method),
                                 None if quantity is None else _checks.word("quantity", quantity),
                                 _checks.whole("cache_size", cache_size, 0, MOST_MEBIBYTES) << 20,
                                 _checks.optional_whole("paper_samples", paper_samples, 1, _checks.LARGEST_64),
                                 _checks.optional_whole("paper_budget", paper_budget))

    def fields(self, text: str) -> dict[str, Any]:
        fields: dict[str, Any] = json.loads(text)
        origin = self.instance._origin
        fields.update(assumptions=self._assumptions, file=origin.file, warnings=list(origin.warnings))
        if "seconds" in fields:
            fields["seconds"]["read"] = origin.seconds
        return fields

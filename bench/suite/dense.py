"""Elimination of dense tables, beside NumPy."""

import math
import random
import statistics
import time

from suite.bench import Bench
from suite.processes import Failure


def eliminated(hidden: list[list[float]]) -> float:
    """ln P in NumPy, in the order that suits: each variable of one side, and then all of the other."""
    import numpy

    side = len(hidden)
    table = numpy.ones((2,) * side)
    for row in hidden:
        factor = numpy.ones(2)
        for probability in row:
            pair = numpy.array([[1, 1], [1, 1 - probability]])
            factor = factor[..., None] * pair.reshape(2, *[1] * (factor.ndim - 1), 2)
        table = table * factor.sum(axis=0)
    return math.log(table.sum()) - 2 * side * math.log(2)


def dense(bench: Bench) -> None:
    """exact counting of a complete bipartite model of width 22, beside the same elimination in NumPy"""
    side = 16 if bench.quick else 22
    draw = random.Random(1)
    hidden = [[draw.uniform(0.05, 0.6) for _ in range(side)] for _ in range(side)]
    lines = [f"p csp {side * (side + 2)} {side * side}"]
    for pair in range(side * side):
        row, column = divmod(pair, side)
        own = 2 * side + pair + 1
        lines += [f"weights {1 - hidden[row][column]} {hidden[row][column]} : {own}"]
        lines += [f"forbid {row + 1}=1 {side + column + 1}=1 {own}=1"]
    path = bench.scratch / "bipartite.csp"
    path.write_text("\n".join(lines) + "\n")

    run = bench.lllcount(path, "--method", "exact", "--threads", min(2, bench.most_threads))
    times = []
    for _ in range(3):
        start = time.perf_counter()
        truth = eliminated(hidden)
        times.append(time.perf_counter() - start)
    if not math.isclose(float(run.answer["ln_probability"]["estimate"]), truth, rel_tol=1e-9):
        raise Failure("lllcount and NumPy disagree")
    seconds = statistics.median(times)
    bench.results.at_least("dense elimination: NumPy over lllcount", seconds / run.seconds, 10)
    bench.results.table("dense", "Two threads.", [{"width": side, "lllcount": run.seconds, "NumPy": seconds}])

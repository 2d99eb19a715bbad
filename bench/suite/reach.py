"""Parts on instances past the local lemma."""

import json

from suite.bench import Bench
from suite.processes import Run
from suite.results import Row

SPARSE_ROWS = {
    "hitting sets, edges of 5": "regular 5000 5 5 0 1",
    "hitting sets, edges of 4": "regular 5000 4 4 0 1",
    "independent sets of separate paths": "lattice 40 40 1 2 0.5",
    "independent sets, degree 4": "regular 2000 2 4 0 1",
    "3-SAT, 2 clauses on a variable": "regular 2000 3 2 0.5 1",
    "10-SAT, 40 clauses on a variable": "regular 8000 10 40 0.5 1",
}
DENSE_ROWS = {
    "independent sets, degree 10": "regular 1000 2 10 0 1",
    "3-SAT, 6 clauses on a variable": "regular 4000 3 6 0.5 1",
}


def width_of(run: Run) -> float | None:
    """Of ln P, also if the run missed its accuracy."""
    if run.exit_code is None:
        return None
    bounds = json.loads(run.output)["ln_probability"]
    return float(bounds["upper"]) - float(bounds["lower"])


def reach(bench: Bench) -> None:
    """short clauses and graphs: the time to 5%, or the width at a time limit"""
    rows: list[Row] = []
    limit = 1 if bench.quick else 10
    for name, arguments in (SPARSE_ROWS | DENSE_ROWS).items():
        run = bench.lllcount("count", bench.instance(arguments), "-e", 0.05, "--time-limit", limit)
        method = json.loads(run.output)["method"] if run.exit_code is not None else None
        rows.append({"instance": name, "method": method, "seconds": run.seconds, "width of ln P": width_of(run)})
    bench.results.table("reach", f"At epsilon 0.05, which needs a width of 0.1, and at most {limit} s.", rows)


def anytime(bench: Bench) -> None:
    """a run that is stopped, against the best epsilon in a third of its time"""
    rows: list[Row] = []
    limit = 0.6 if bench.quick else 3.0
    for name, arguments in list(SPARSE_ROWS.items())[::2]:
        path = bench.instance(arguments)
        stopped = width_of(bench.lllcount("count", path, "-e", 1e-6, "--time-limit", limit))
        runs = [bench.lllcount("count", path, "-e", each, "--time-limit", limit / 3) for each in (0.4, 0.1, 0.025)]
        best = min((width for width in map(width_of, runs) if width), default=None)
        ratio = stopped / best if stopped is not None and best else None
        bench.results.at_most(f"{name}: width when stopped over the best in a third of the time", ratio, 1.5)
        rows.append({"instance": name, "stopped": stopped, "best in a third": best})
    bench.results.table("anytime", f"Widths of ln P. The stopped run asks for epsilon 1e-6, and has {limit} s.", rows)

"""Instances built from NumPy arrays, against reading their files. Both are timed inside this process."""

import importlib
import statistics
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from suite.bench import Bench
from suite.processes import Failure
from suite.results import Row

RUNS = 5


@dataclass(frozen=True)
class Case:
    name: str
    domain_size: int
    line: str  # Of the file, with a %d for each number of a row.
    rows: Any
    add: Callable[[Any, Any], object]  # Adds the rows to an instance.

    def write(self, path: Path, variables: int) -> None:
        with path.open("w") as out:
            out.write(f"p {'cnf' if self.line[0] == '%' else 'csp'} {variables} {len(self.rows)}\n")
            if self.domain_size != 2:
                out.write(f"domain {self.domain_size}\n")
            out.writelines(self.line % tuple(row) + "\n" for row in self.rows.tolist())


def cases(numpy: Any, size: int) -> Iterator[Case]:
    """Each has `size` constraints, on as many variables."""
    random = numpy.random.default_rng(1)

    def scopes(width: int) -> Any:
        return (numpy.arange(size)[:, None] + random.integers(1, 6, (size, width)).cumsum(axis=1)) % size + 1

    def constraints(kind: str, **keywords: object) -> Callable[[Any, Any], object]:
        return lambda instance, rows: instance.add_constraints(kind, rows, **keywords)

    for width in (3, 10):
        literals = scopes(width) * random.choice([-1, 1], (size, width))
        yield Case(f"clauses of {width}", 2, "%d " * width + "0", literals, lambda to, rows: to.add_clauses(rows))
    yield Case("forbid, of 5", 4, "forbid" + " %d=3" * 5, scopes(5), constraints("forbid", values=3))
    yield Case("not all equal, of 7", 4, "nae" + " %d" * 7, scopes(7), constraints("not_all_equal"))
    yield Case("at most 3 of 10", 2, "atmost 3" + " %d=1" * 10, scopes(10), constraints("at_most", bound=3))
    yield Case("sums of 9", 3, "sum 14" + " %d" * 9, scopes(9), constraints("sum_at_most", bound=14))
    yield Case("tables of 3", 3, "table %d %d %d : 0 1 2 | 2 2 0", scopes(3),
               constraints("forbid_tuples", tuples=[[0, 1, 2], [2, 2, 0]]))


def measure(lllcount: Any, case: Case, path: Path, threads: int) -> Row:
    def build() -> Any:
        instance = lllcount.Instance()
        instance.add_variables(len(case.rows), case.domain_size)
        case.add(instance, case.rows)
        return instance

    def seconds(make: Callable[[], Any]) -> float:
        start = time.perf_counter()
        instance = make()
        elapsed = time.perf_counter() - start
        if instance.constraint_count != len(case.rows):
            raise Failure(f"{case.name}: {instance.constraint_count} constraints, not {len(case.rows)}")
        return elapsed

    case.write(path, len(case.rows))
    pairs = [(seconds(build), seconds(lambda: lllcount.read(path, threads=threads))) for _ in range(RUNS)]
    path.unlink()
    built, read = (statistics.median(pair[side] for pair in pairs) for side in (0, 1))
    return {"constraints": case.name, "arrays": built, "file": read, "ratio": built / read}


def arrays(bench: Bench) -> None:
    """a million constraints built from NumPy arrays, against reading their file"""
    sys.path.insert(0, str(bench.build / "python"))
    try:
        numpy, lllcount = map(importlib.import_module, ["numpy", "lllcount"])
    except ImportError as error:
        bench.results.remark(f"arrays was skipped; it needs NumPy and -DLLLCOUNT_BUILD_PYTHON=ON: {error}")
        return
    rows = [measure(lllcount, case, bench.scratch / "arrays", bench.most_threads)
            for case in cases(numpy, bench.scaled(1_000_000))]
    for row in rows:
        bench.results.at_most(f"{row['constraints']}: arrays over reading", float(row["ratio"] or 0), 1)
    bench.results.table("arrays", "Seconds inside one Python process, with the arrays at hand.", rows)

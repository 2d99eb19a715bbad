"""The speed of exact samples."""

from pathlib import Path

from suite.bench import Bench
from suite.processes import Run
from suite.results import Row
from suite.targets import seconds_of, time_ratio

SMALL_ROWS = (
    "regular 200 9 3 0.5 1",
    "regular 2000 4 3 0 1",
    "regular 2000 13 3 0.5 1",
    "coloring 2000 7 12 3 4 2",
    "scan 1000 15 5 0.05",
)


def drawn(bench: Bench, path: Path, count: int) -> Run:
    """The draws are printed, but not kept."""
    words = ["sh", "-c", 'exec "$@" > /dev/null', "sh", str(bench.program("lllcount"))]
    return bench.timed([*words, "sample", path, "-n", count], cap=30)


def row_of(name: str, count: int, run: Run) -> Row:
    return {
        "instance": name,
        "draws": count,
        "status": "ok" if run.ok else "capped" if run.exit_code is None else f"exit {run.exit_code}",
        "seconds": run.seconds,
        "peak MB": run.peak_bytes / 1e6,
    }


def samples(bench: Bench) -> None:
    """exact samples: one of a million constraints over wc -w, and many of small instances and of --samples"""
    rows: list[Row] = []
    size = bench.scaled(1_000_000)
    for arguments in (f"regular {size} 13 3 0.5 1", f"coloring {size} 7 12 3 4 2"):
        path = bench.instance(arguments)
        words, run = bench.timed(["wc", "-w", path], cap=30), drawn(bench, path, 1)
        bench.results.at_most(f"{arguments}: one sample over wc -w", time_ratio(run, words), 10)
        rows.append(row_of(arguments, 1, run))

    count = bench.scaled(10_000)
    rows += [row_of(arguments, count, drawn(bench, bench.instance(arguments), count)) for arguments in SMALL_ROWS]
    for path in bench.samples:
        few, many = drawn(bench, path, count), drawn(bench, path, 6 * count)
        bench.results.at_most(f"{path.name}: seconds for {count} samples", seconds_of(few), 2)
        growth = many.peak_bytes / few.peak_bytes if few.ok and many.ok else None
        bench.results.at_most(f"{path.name}: peak memory at six times the samples", growth, 1.5)
        rows += [row_of(path.name, count, few), row_of(path.name, 6 * count, many)]
        marginals = bench.lllcount("marginal", path, "--variable", "all", "-e", 0.01)
        bench.results.at_most(f"{path.name}: seconds for all marginals to 0.01", seconds_of(marginals), 5)
    bench.results.table("samples", "Whole processes, with the printing of the draws.", rows)

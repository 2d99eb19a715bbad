"""Parts that compare two times, or a size with another."""

import gzip
from collections.abc import Callable, Iterable
from pathlib import Path

from suite.bench import Bench
from suite.processes import Run
from suite.results import Row

SMALL_ROWS = {
    "runs": "runs 20000 13 0.5",
    "banded": "banded 5000 10 24 6 0 1",
    "blocks": "blocks 500 6 5 1",
    "lattice-weighted": "lattice 5000 8 2 2 0.15",
    "rare": "runs 100000 6 0.001",
    "coloring": "coloring 20000 6 10 2 6 1",
    "motifs": "motifs 20000 AAAAAAAA,ACACACAC,GCGGCCGC",
    "scan": "scan 50000 10 3 0.03",
    "wide-banded": "banded 5000 8 24 6 0 2",
    "wide-lattice": "lattice 500 8 3 3 0.5",
    "regular": "regular 20000 12 2 0.5 1",
    "wide-regular": "regular 20000 9 3 0 1",
    "short-runs": "runs 30 13 0.5",
    "short-scan": "scan 1000 15 5 0.05",
    "scan2d": "scan2d 42 3 8 0.3 36",
}


def seconds_of(run: Run) -> float | None:
    return run.seconds if run.ok else None


def time_ratio(a: Run, b: Run) -> float | None:
    return a.seconds / b.seconds if a.ok and b.ok else None


def million(bench: Bench) -> None:
    """a million constraints: time over that of wc -w, and peak memory over the file's size"""
    rows: list[Row] = []
    for name, arguments in bench.million_rows().items():
        path = bench.instance(arguments)
        words = bench.timed(["wc", "-w", path], cap=30)
        goals = [("auto", 0.1, 4), ("auto", 0.01, 4)]
        if name in ("runs-1m", "regular-1m"):
            goals.append(("randomized", 0.1, 10))
        peaks = []
        for method, epsilon, goal in goals:
            run = bench.lllcount("count", path, "-m", method, "-e", epsilon, cap=15)
            bench.results.at_most(f"{name}, {method}, epsilon {epsilon}: over wc -w", time_ratio(run, words), goal)
            peaks += [run.peak_bytes / path.stat().st_size] if run.ok else []
            phases = run.answer["seconds"] if run.ok else {}
            row: Row = {"instance": name, "method": method, "epsilon": epsilon, "status": run.status}
            row |= {"seconds": run.seconds} | {phase: phases.get(phase) for phase in ("read", "analyze", "count")}
            row |= {"wc -w": words.seconds, "peak MB": run.peak_bytes / 1e6, "file MB": path.stat().st_size / 1e6}
            rows.append(row)
        bench.results.at_most(f"{name}: peak memory over file size", max(peaks, default=None), 4)
    bench.results.table("million", "The columns from `seconds` to `wc -w` are in seconds.", rows)


def packed(bench: Bench) -> None:
    """a gzip file: reading it, over unpacking it alone"""
    plain = bench.instance(bench.million_rows()["regular-1m"])
    path = bench.scratch / "regular.gz"
    path.write_bytes(gzip.compress(plain.read_bytes(), compresslevel=1))
    alone = bench.timed(["gzip", "--test", path], cap=30).seconds
    rows: list[Row] = [{"what": "gzip --test", "seconds": alone}]
    for name, each in (("reading the plain file", plain), ("reading the gzip file", path)):
        rows.append({"what": name, "seconds": bench.lllcount("count", each, "-e", 0.5).answer["seconds"]["read"]})
    bench.results.table("packed", "Unpacking is serial, and parsing runs beside it.", rows)


def cache(bench: Bench) -> None:
    """the deterministic method on a lattice, with and without the memo cache"""
    side = 40 if bench.quick else 200
    arguments = f"lattice {side} {side} 3 3 0.45"
    words = ("count", bench.instance(arguments), "-m", "deterministic", "-e", 0.01)
    on, off = bench.lllcount(*words), bench.lllcount(*words, "--cache-size", 0)
    if on.ok and off.ok and on.answer["ln_probability"] != off.answer["ln_probability"]:
        bench.results.fault(f"the cache changed the result on {arguments}")
    ratio = off.seconds / on.seconds if on.ok and (off.ok or off.exit_code is None) else None
    bench.results.at_least(f"{arguments}: cache off over on", ratio, 10, "" if off.ok else "or more: off was capped")
    rows: list[Row] = [
        {"cache": name, "status": run.status, "seconds": run.seconds} for name, run in (("on", on), ("off", off))
    ]
    bench.results.table("cache", f"`{arguments}` at epsilon 0.01.", rows)


def auto(bench: Bench) -> None:
    """the automatic choice against the best named method"""
    rows: list[Row] = []
    for name, arguments in (SMALL_ROWS | bench.million_rows()).items():
        quantity = "failure" if name == "rare" else "solutions"
        words = ("count", bench.instance(arguments), "-e", 0.01, "--quantity", quantity)
        chosen = bench.lllcount(*words, cap=2 if bench.quick else 10)
        # A named method matters only if it is the faster, so it gets little more time than auto took.
        cap = 1.2 * chosen.seconds + 0.1 if chosen.ok else 2
        methods = ("exact", "deterministic", "randomized", "annealing", "plain")
        named = {each: bench.lllcount(*words, "-m", each, cap=cap) for each in methods}
        best = min((run.seconds for run in named.values() if run.ok), default=None)
        ratio = chosen.seconds / (best or cap) if chosen.ok else None
        bench.results.at_most(f"{name}: auto over the best named method", ratio, 2, "" if best else "or less")
        rows.append(
            {"instance": name, "chosen": chosen.answer["method"] if chosen.ok else None, "auto": seconds_of(chosen)}
            | {method: seconds_of(run) for method, run in named.items()}
        )
    bench.results.table("auto", "Seconds at epsilon 0.01. An empty cell was refused or capped.", rows)


Clauses = tuple[int, Iterable[Iterable[int]]]  # The number of variables, and the clauses.

SHAPES: dict[str, Callable[[int], Clauses]] = {
    "one variable in every clause": lambda n: (2 * n + 1, ((1, 2 * i, 2 * i + 1) for i in range(1, n + 1))),
    "one long clause": lambda n: (n, [range(1, n + 1)]),
    "tiny components": lambda n: (3 * n, (range(3 * i + 1, 3 * i + 4) for i in range(n))),
    "unused variables": lambda n: (10 * n, [(1, 2, 3)]),
    "duplicates": lambda n: (3, ((1, -2, 3) for _ in range(n))),
}


def write_cnf(path: Path, clauses: Clauses) -> Path:
    lines = [" ".join(map(str, clause)) + " 0\n" for clause in clauses[1]]
    path.write_text(f"p cnf {clauses[0]} {len(lines)}\n" + "".join(lines))
    return path


def awkward(bench: Bench) -> None:
    """awkward shapes at one and ten times the size"""
    rows: list[Row] = []
    path = bench.scratch / "awkward.cnf"
    sizes = (bench.scaled(100_000), bench.scaled(1_000_000))
    for name, shape in SHAPES.items():
        runs = [bench.lllcount("count", write_cnf(path, shape(size)), cap=2 if bench.quick else 10) for size in sizes]
        bench.results.at_most(f"{name}: time at ten times the size", time_ratio(runs[1], runs[0]), 12)
        rows += [
            {"shape": name, "size": size, "status": run.status, "seconds": run.seconds, "peak MB": run.peak_bytes / 1e6}
            for size, run in zip(sizes, runs)
        ]
    bench.results.table("awkward", "The size counts clauses, literals of the long clause, or tens of variables.", rows)

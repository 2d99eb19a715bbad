"""Colourings and scan statistics in which nothing repeats, so that the memo cache cannot help."""

import math
import random
from collections.abc import Iterable
from pathlib import Path

from suite.bench import Bench
from suite.results import Row


def write_uneven(path: Path, cells: int, trials: int, chance: float, lines: Iterable[str]) -> Path:
    """Each cell counts the hits in `trials`, at a chance of its own within a third of `chance`."""
    draw = random.Random(1).random
    constraints = list(lines)
    with path.open("w") as out:
        print(f"p csp {cells} {len(constraints)}\ndomain {trials + 1}", file=out)
        for cell in range(1, cells + 1):
            own = chance * (2 + 2 * draw()) / 3
            law = (math.comb(trials, hits) * own**hits * (1 - own) ** (trials - hits) for hits in range(trials + 1))
            print("weights", *(f"{weight:.9g}" for weight in law), ":", cell, file=out)
        out.writelines(line + "\n" for line in constraints)
    return path


def uneven_scan(path: Path, cells: int, window: int, most: int, chance: float) -> Path:
    windows = (range(start, start + window) for start in range(1, cells - window + 2))
    lines = (f"atmost {most} " + " ".join(f"{cell}=1" for cell in each) for each in windows)
    return write_uneven(path, cells, 1, chance, lines)


def uneven_scan2d(path: Path, side: int, window: int, trials: int, chance: float, most: int) -> Path:
    shape = [row * side + column + 1 for row in range(window) for column in range(window)]
    corners = (row * side + column for row in range(side - window + 1) for column in range(side - window + 1))
    lines = (f"sum {most} " + " ".join(str(corner + cell) for cell in shape) for corner in corners)
    return write_uneven(path, side**2, trials, chance, lines)


def instances(bench: Bench) -> dict[str, Path]:
    edges = bench.scaled(50_000)
    # A window that does not move makes the edges uniformly random.
    colorings = {
        "banded hypergraph, 4 colours": f"coloring {bench.scaled(1_000_000)} 7 12 3 4 2",
        "random hypergraph, 5 colours": f"coloring {edges} 5 {edges} 0 5 1",
        "random graph, 100 colours": f"coloring {edges // 5} 2 {edges // 10} 0 100 1",
    }
    return {name: bench.instance(arguments) for name, arguments in colorings.items()} | {
        "uneven scan": uneven_scan(bench.scratch / "scan.csp", bench.scaled(50_000), 10, 3, 0.03),
        "uneven square scan": uneven_scan2d(bench.scratch / "scan2d.csp", 12 if bench.quick else 100, 3, 2, 0.05, 5),
    }


def kinds(bench: Bench) -> None:
    """colourings and scan statistics with no repetition, by each method"""
    cap = 2 if bench.quick else 10
    rows: list[Row] = []
    for name, path in instances(bench).items():
        row: Row = {"instance": name}
        for method in ("auto", "deterministic", "randomized"):
            run = bench.lllcount("count", path, "-m", method, "-e", 0.01, cap=cap)
            row[method] = run.seconds if run.ok else None
            if method == "auto" and name.startswith("banded"):
                words = bench.timed(["wc", "-w", path], cap=30)
                bench.results.at_most(f"{name}: over wc -w", run.seconds / words.seconds if run.ok else None, 15)
        rows.append(row)
    bench.results.table("kinds", f"Seconds at epsilon 0.01. An empty cell was refused or passed {cap} s.", rows)

"""Parts that vary one property of the problem."""

from suite.bench import Bench
from suite.plots import Panel, draw
from suite.processes import Run
from suite.results import Row
from suite.targets import seconds_of

METHODS = ("auto", "deterministic", "randomized")
MASS = 10


def size(bench: Bench) -> None:
    """time and memory from ten thousand to ten million constraints"""
    sizes = [10**power for power in range(4, 6 if bench.quick else 8)]
    same_mass = f"runs, mass {MASS}"
    rows: list[Row] = []
    runs: dict[tuple[str, int], Run] = {}
    for count in sizes:
        families = {
            same_mass: f"runs {count + 7} 8 {(MASS / count) ** (1 / 8):.4f}",
            "random 12-SAT, growing mass": f"regular {count} 12 2 0.5 2",
            "a weight for each variable, growing mass": f"uneven {count} 13 1",
        }
        for series, arguments in families.items():
            path = bench.instance(arguments)
            run = runs[series, count] = bench.lllcount("count", path, cap=45)
            peak = run.peak_bytes / 1e6 if run.ok else None
            rows.append(
                {"series": series, "constraints": count, "status": run.status, "seconds": seconds_of(run)}
                | {"peak MB": peak, "file MB": path.stat().st_size / 1e6}
            )
            path.unlink()

    small, large = runs[same_mass, sizes[-2]], runs[same_mass, sizes[-1]]
    what = f"{sizes[-1]:,} constraints over {sizes[-2]:,} at the same mass"
    bench.results.at_most(f"{what}: memory", large.peak_bytes / small.peak_bytes if small.ok and large.ok else None, 11)
    bench.results.table("size", "The automatic method at epsilon 0.1.", rows)
    draw(
        bench.results.plot_path("size"),
        Panel("Time against size", rows, "constraints", "seconds"),
        Panel("Memory against size", rows, "constraints", "peak MB"),
    )


def epsilon(bench: Bench) -> None:
    """time against epsilon, for each method"""
    arguments = f"regular {bench.scaled(20_000)} 12 2 0.5 1"
    cap = 1 if bench.quick else 4
    rows: list[Row] = []
    for method in METHODS:
        for error in (0.3, 0.1, 0.03, 0.01, 3e-3, 1e-3, 3e-4, 1e-4, 1e-5, 1e-6):
            run = bench.lllcount("count", bench.instance(arguments), "-m", method, "-e", error, cap=cap)
            rows.append({"series": method, "epsilon": error, "status": run.status, "seconds": seconds_of(run)})
            if not run.ok:
                break
    bench.results.table("epsilon", f"`{arguments}`. A line ends where a run is refused or passes {cap} s.", rows)
    draw(bench.results.plot_path("epsilon"), Panel("Time against epsilon", rows, "epsilon", "seconds"))


def condition(bench: Bench) -> None:
    """time against the paper's condition 4 e p (D + 1)^2, as it passes 1"""
    constraints = bench.scaled(10_000)
    cap = 1 if bench.quick else 4
    rows: list[Row] = []
    for method in METHODS:
        for width in range(16, 6, -1):
            path = bench.instance(f"regular {constraints} {width} 3 0 1")
            figures = bench.lllcount("inspect", path).answer["instance"]
            run = bench.lllcount("count", path, "-m", method, "-e", 0.01, cap=cap)
            rows.append(
                {"series": method, "width": width, "condition": figures["condition"], "load": figures["load"]}
                | {"status": run.status, "seconds": seconds_of(run)}
            )
            if not run.ok:
                break
    caption = f"`regular {constraints} WIDTH 3 0 1` at epsilon 0.01."
    bench.results.table("condition", f"{caption} A line ends where a run is refused or passes {cap} s.", rows)
    panel = Panel("Time against the paper's condition", rows, "condition", "seconds", marked_x=1)
    draw(bench.results.plot_path("condition"), panel)

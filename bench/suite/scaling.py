"""Parts that vary the threads and the processes."""

import math
import os
import shutil
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from suite.bench import Bench
from suite.plots import Panel, draw
from suite.processes import Command, Failure, Run, run
from suite.results import Row
from suite.series import MASS

Words = tuple[str | Path | float, ...]
SAMPLED = "regular 20000 12 2 0.5 1"
SWEPT = ("regular-1m", "banded-1m")
DENSE_LATTICE = "lattice 41 41 2 2 0.4"
MIDDLE = 820


def repeats(bench: Bench) -> int:
    return 1 if bench.quick else 5


def doublings(most: int) -> list[int]:
    return sorted({1, 2, most} | {2**power for power in range(most.bit_length())})


def counting_seconds(done: Run) -> float:
    return float(done.answer["seconds"]["count"])


def bounds_of(done: Run) -> object:
    return done.answer.get("ln_probability") or done.answer["probability"]


def epsilon_lasting(bench: Bench, words: Words, seconds: float) -> float:
    """Halves epsilon until counting takes this long on one thread, or until the next half would be out of reach."""
    error = 0.1
    for _ in range(30):
        trial = run([bench.program("lllcount"), *words, "-e", error / 2, "-t", 1, "--json"], cap=8 * seconds + 2)
        if not trial.ok:
            break
        error /= 2
        if counting_seconds(trial) >= seconds:
            break
    return error


def ideal(counts: list[int], column: str) -> list[Row]:
    return [{"series": "ideal", "threads": count, column: count} for count in counts]


def strong_scaling(bench: Bench, name: str, words: Words, whole: bool) -> list[Row]:
    runs = {count: bench.lllcount(*words, "-t", count, cap=60) for count in doublings(bench.most_threads)}
    if any(bounds_of(done) != bounds_of(runs[1]) for done in runs.values()):
        bench.results.fault(f"{name}: the result depends on the number of threads")
    seconds = {count: done.seconds if whole else counting_seconds(done) for count, done in runs.items()}
    bench.results.at_least(f"{name}: one thread over two", seconds[1] / seconds[2], 1.6 if whole else 1.8)
    return [
        {"series": name, "epsilon": runs[1].answer["epsilon"], "threads": count, "seconds": each}
        | {"speed-up": seconds[1] / each}
        for count, each in seconds.items()
    ]


def weak_scaling(bench: Bench, sampling: Words, error: float) -> list[Row]:
    """The samples grow as 1 / epsilon^2, and reading and analysis with the constraints."""
    seconds: dict[tuple[str, int], float] = {}
    for count in doublings(bench.most_threads):
        done = bench.lllcount(*sampling, "-e", error / math.sqrt(count), "-t", count, cap=60)
        seconds["sampling", count] = counting_seconds(done)
        path = bench.instance(f"regular {bench.scaled(200_000) * count} 12 2 0 3")
        done = bench.lllcount("inspect", path, "-t", count, cap=60)
        path.unlink()
        if not done.ok:
            raise Failure(f"inspect: {done.status}")
        seconds["reading and analysis", count] = done.seconds
    return [
        {"series": name, "threads": count, "seconds": each, "scaled speed-up": count * seconds[name, 1] / each}
        for (name, count), each in sorted(seconds.items())
    ]


def ceiling(bench: Bench, words: Words) -> Row:
    """What two cores give when they share nothing: the same job on one thread, alone and beside a copy of itself."""
    command = [bench.program("lllcount"), *words, "-t", 1, "--json"]

    def at_once(copies: int) -> float:
        with ThreadPoolExecutor(copies) as pool:
            return sum(1 / counting_seconds(done) for done in pool.map(lambda _: run(command, cap=60), range(copies)))

    alone, together = (max(at_once(copies) for _ in range(3)) for copies in (1, 2))
    return {"series": "two separate processes", "threads": 2, "speed-up": together / alone}


def threads(bench: Bench) -> None:
    """strong and weak scaling over threads"""
    small = bench.instance(SAMPLED)
    loads: dict[str, Words] = {
        "randomized": ("count", small, "-m", "randomized"),
        "deterministic": ("count", bench.instance("regular 20000 9 3 0 1"), "-m", "deterministic"),
        "one marginal": ("marginal", small, "--constraint", 1, "-m", "randomized"),
    }
    errors = {name: epsilon_lasting(bench, words, 0.05 if bench.quick else 0.6) for name, words in loads.items()}
    strong: list[Row] = []
    for name, words in loads.items():
        strong += strong_scaling(bench, f"{name}, counting phase", (*words, "-e", errors[name]), whole=False)
    large = bench.instance(bench.million_rows()["regular-1m"])
    strong += strong_scaling(bench, "regular-1m, whole process", ("count", large, "-e", 0.01), whole=True)
    separate = ceiling(bench, (*loads["randomized"], "-e", errors["randomized"]))
    weak = weak_scaling(bench, loads["randomized"], errors["randomized"])

    bench.results.table("strong", "The same job on more threads.", [*strong, separate])
    bench.results.table("weak", "A job that grows with the threads.", weak)
    counts = doublings(bench.most_threads)
    draw(
        bench.results.plot_path("threads"),
        Panel("Strong scaling", strong + ideal(counts, "speed-up"), "threads", "speed-up", logarithmic=False),
        Panel("Weak scaling", weak + ideal(counts, "scaled speed-up"), "threads", "scaled speed-up", logarithmic=False),
    )


def medians_in_turn(bench: Bench, jobs: Sequence[Words], cap: float) -> list[Run]:
    """Each job's median run. The jobs take turns, so that a slow minute of the machine falls on all alike."""
    program = bench.program("lllcount")
    turns = [[run([program, *words, "--json"], cap) for words in jobs] for _ in range(repeats(bench))]
    medians = []
    for index, words in enumerate(jobs):
        runs = [turn[index] for turn in turns]
        if failed := [done for done in runs if not done.ok]:
            raise Failure(f"lllcount {' '.join(map(str, words))}: {failed[0].status}")
        medians.append(sorted(runs, key=lambda done: done.seconds)[len(runs) // 2])
    return medians


def on_threads(bench: Bench, name: str, words: Words, counts: Sequence[int]) -> list[Run]:
    runs = medians_in_turn(bench, [(*words, "-t", count) for count in counts], cap=120)
    if any(bounds_of(done) != bounds_of(runs[0]) for done in runs):
        bench.results.fault(f"{name}: the result depends on the number of threads")
    return runs


def every_core(bench: Bench) -> None:
    counts = range(1, bench.most_threads + 1)
    rows: list[Row] = []
    panels = []
    for name in SWEPT:
        path = bench.instance(bench.million_rows()[name])
        runs = on_threads(bench, name, ("count", path, "-e", 0.01), counts)
        lines = ideal(list(counts), "speed-up")
        for count, done in zip(counts, runs):
            measured = runs[0].seconds / done.seconds
            rows.append({"instance": name, "threads": count, "seconds": done.seconds, "speed-up": measured})
            lines.append({"series": "measured", "threads": count, "speed-up": measured})
        panels.append(Panel(f"{name}, whole process", lines, "threads", "speed-up", logarithmic=False))
    caption = "Epsilon 0.01. Whole processes."
    bench.results.table("scaling", caption, rows)
    draw(bench.results.plot_path("scaling"), *panels)


def single_jobs(bench: Bench) -> None:
    """Each grows until it takes 5 s on one thread, since what that needs depends on the machine."""
    lattice = bench.instance(DENSE_LATTICE)
    marginal = ("marginal", lattice, "--constraint", MIDDLE, "-m", "deterministic")
    ladders: dict[str, Iterable[Words]] = {
        "one deterministic marginal": ((*marginal, "-e", 0.01 / 1.5**rung) for rung in range(40)),
        "one exact component": (
            ("count", bench.instance(f"lattice {length} 16 2 2 0.3"), "-m", "exact") for length in range(12, 30)
        ),
    }
    rows: list[Row] = []
    for name, ladder in ladders.items():
        for words in ladder:
            # A first run may be slow for its fresh memory alone. An exact count's cost leaps, so some rungs are capped.
            trials = (run([bench.program("lllcount"), *words, "-t", 1], cap=15) for _ in range(2))
            if all(trial.ok and trial.seconds >= (0.2 if bench.quick else 5.5) for trial in trials):
                break
        one, two = on_threads(bench, name, words, (1, 2))
        bench.results.at_least(f"{name}: one thread over two", one.seconds / two.seconds, 1.6, f"{one.seconds:.1f} s")
        command = " ".join(word.name.replace("_", " ") if isinstance(word, Path) else str(word) for word in words)
        rows.append({"job": name, "command": command, "one thread": one.seconds, "two threads": two.seconds})
    bench.results.table("single", "Seconds for one job that the input does not divide.", rows)


def tenfold(bench: Bench) -> None:
    sizes = (bench.scaled(1_000_000), bench.scaled(10_000_000))
    paths = [bench.instance(f"runs {size + 7} 8 {(MASS / size) ** (1 / 8):.4f}") for size in sizes]
    small, large = medians_in_turn(bench, [("count", path, "-e", 0.01) for path in paths], cap=120)
    grown = paths[1].stat().st_size / paths[0].stat().st_size
    paths[1].unlink()
    what = f"{sizes[1]:,} constraints over {sizes[0]:,} at the same mass: time"
    note = f"{large.seconds:.2f} s over {small.seconds:.2f} s; the file is {grown:.1f} times as long"
    bench.results.at_most(what, large.seconds / small.seconds, 11, note)


def scaling(bench: Bench) -> None:
    """every number of threads; one marginal and one component on two; ten times the size"""
    every_core(bench)
    single_jobs(bench)
    tenfold(bench)


def local_mpirun() -> list[str]:
    """Open MPI over shared memory and loopback, with the ranks placed by the kernel as threads are."""
    words = "mpirun --oversubscribe --bind-to none --mca plm isolated --mca ras ^slurm,gridengine,tm"
    words += " --mca pml ob1 --mca osc sm --mca btl self,vader --mca oob_tcp_if_include lo"
    return words.split() + (["--allow-run-as-root"] if os.geteuid() == 0 else [])


def ranks(bench: Bench) -> None:
    """single-thread MPI ranks against as many threads"""
    launcher = bench.mpirun or local_mpirun()
    if not shutil.which(launcher[0]) or not (bench.build / "lllcount-mpi").is_file():
        return bench.results.remark("Ranks were not measured: mpirun or lllcount-mpi is missing.")
    sampling: Words = ("count", bench.instance(SAMPLED), "-m", "randomized")
    error = epsilon_lasting(bench, sampling, 0.1 if bench.quick else 0.6)
    trial = counting_seconds(bench.lllcount(*sampling, "-e", error, "-t", 2))
    wanted = 1 if bench.quick else 22
    words = (*sampling, "-e", error * math.sqrt(trial / wanted), "--json")

    rows: list[Row] = []
    for count in doublings(bench.most_threads)[1:]:
        commands: tuple[Command, Command] = (
            [bench.program("lllcount"), *words, "-t", count],
            [*launcher, "-n", count, bench.program("lllcount-mpi"), *words, "-t", 1],
        )
        turns = [[run(command, cap=5 * wanted + 10) for command in commands] for _ in range(2)]
        by_threads, by_ranks = (min(turns[0][i], turns[1][i], key=lambda done: done.seconds) for i in (0, 1))
        if bounds_of(by_ranks) != bounds_of(by_threads):
            bench.results.fault(f"{count} ranks and {count} threads give different results")
        if count == 2:
            ratio = by_ranks.seconds / by_threads.seconds
            bench.results.at_most("two ranks over two threads", ratio, 1.1, f"on a count of {by_threads.seconds:.0f} s")
        rows.append({"series": "threads", "cores": count, "seconds": by_threads.seconds})
        rows.append({"series": "ranks", "cores": count, "seconds": by_ranks.seconds})
    bench.results.table("ranks", f"Sampling `{SAMPLED}`, the faster of two runs each.", rows)
    if len(rows) > 2:
        draw(bench.results.plot_path("ranks"), Panel("Ranks against threads", rows, "cores", "seconds"))

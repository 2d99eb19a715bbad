"""The Google Benchmark program's figures."""

from suite.bench import Bench
from suite.processes import Failure, run
from suite.results import Row


def kernels(bench: Bench) -> None:
    """parsing, indexing, a sample, an interval, exact counting and the cache; tuned against published sampling"""
    least_time = f"--benchmark_min_time={0.02 if bench.quick else 0.5}"
    program = bench.program("bench/lllcount-kernels")
    entries = run([program, "--benchmark_format=json", least_time], cap=120).answer["benchmarks"]
    by_name = {entry["name"]: entry for entry in entries}
    for name, entry in by_name.items():
        if entry.get("error_occurred"):
            raise Failure(f"{name}: {entry['error_message']}")
    seconds = {name: 1 / entry["items_per_second"] for name, entry in by_name.items()}
    rows: list[Row] = [{"kernel": name, "nanoseconds an item": 1e9 * each} for name, each in seconds.items()]
    bench.results.table("kernels", "Processor time on one thread. bench/kernels.cpp says what an item is.", rows)

    calls = by_name["paper_call"]["calls_needed"]
    bench.results.at_least(
        "banded: paper-randomized over randomized, for the same guarantee",
        calls * seconds["paper_call"] / seconds["tuned_count"],
        1000,
        f"scaled, not run in full: the measured time of a call, times the {calls:.3g} calls that it needs",
    )

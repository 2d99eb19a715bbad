"""How much longer `auto` takes than the best single method."""

from collections.abc import Iterator
from pathlib import Path

from suite.bench import Bench
from suite.processes import Run, median
from suite.results import Row
from suite.shapes import SHAPES

METHODS = ("exact", "deterministic", "randomized", "plain", "annealing")
QUESTIONS = {"count": ["count"], "marginals": ["marginal", "--variable", "all"]}
GRACE = 0.3
CAP = 10


def instances(bench: Bench) -> Iterator[tuple[str, Path]]:
    for given in bench.instances:
        yield from ((path.name, path) for path in (sorted(given.iterdir()) if given.is_dir() else [given]))
    for name, shape in {} if bench.instances else SHAPES.items():
        for scale in (1,) if bench.quick else (1, 10):
            text = shape(scale)
            path = bench.scratch / "shape" if "\n" in text else bench.instance(text)
            if "\n" in text:
                path.write_text(text)
            yield f"{name}, scale {scale}", path


def row_of(bench: Bench, name: str, path: Path, question: str) -> Row:
    def timed(method: str, cap: float) -> Run:
        command = [bench.program("lllcount"), *QUESTIONS[question], path, "--method", method, "--json"]
        return median([str(word) for word in command], cap, patience=0 if bench.quick else 1)

    auto = timed("auto", CAP)
    # Only a method that beats `auto` matters, so each gets the best time so far.
    best, least = "", auto.seconds if auto.ok else CAP
    for method in METHODS if least > GRACE else ():
        if (run := timed(method, least)).ok and run.seconds < least:
            best, least = method, run.seconds
    return {
        "instance": name,
        "question": question,
        "auto": auto.status,
        "seconds": auto.seconds,
        "faster method": best,
        "its seconds": least if best else None,
        "regret": ((auto.seconds if auto.ok else CAP) - GRACE) / least if best else None,
    }


def regret(bench: Bench) -> None:
    """auto beside each method, for counts and marginals of many shapes, or of --instances"""
    rows = [row_of(bench, name, path, question) for name, path in instances(bench) for question in QUESTIONS]
    rows.sort(key=lambda row: -float(row["regret"] or 0))
    for row in rows[:5]:
        what = f"{row['instance']}, {row['question']}: auto less {GRACE} s, over the best method"
        bench.results.at_most(what, float(row["regret"] or 0), 2, str(row["faster method"]))
    caption = (
        f"The worst first. Regret is the time of `auto`, less {GRACE} s, over that of the fastest method; it is empty"
        f" where none is faster or `auto` takes less than that. An unfinished `auto` counts as {CAP} s."
    )
    bench.results.table("regret", caption, rows)

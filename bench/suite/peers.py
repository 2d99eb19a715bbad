"""Other counters on the same files, at the same epsilon and delta, if they are on PATH."""

import math
import re
import shutil
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from suite.bench import Bench
from suite.processes import Run, run
from suite.results import Row

DELTA = 0.05
INTEGER_COUNT = r"^(?:s mc|c s exact arb int) (\d+)"


@dataclass(frozen=True)
class Peer:
    name: str
    program: str
    options: str
    count_pattern: str
    is_exact: bool


COUNTERS = (
    Peer("ApproxMC", "approxmc", "--epsilon {epsilon} --delta {delta}", INTEGER_COUNT, False),
    Peer("Ganak", "ganak", "", INTEGER_COUNT, True),
    Peer("SharpSAT-TD", "sharpSAT", "-decot 1 -decow 100 -tmpdir {scratch} -cs 3500", INTEGER_COUNT, True),
)
PEPIN = Peer("pepin", "pepin", "--epsilon {epsilon} --delta {delta}", r"precision weighted no. solutions: (\S+)", False)

# The last is far outside the local lemma, where a general counter is the right tool.
CNFS = ("regular 100 12 2 0.5 1", "banded 300 10 24 6 0 1", "runs 2000 13 0.5", "regular 720 3 13 0.5 1")


def agreement(peer: Peer, theirs: Run, ours: Run, epsilon: float) -> tuple[float | None, str]:
    """The peer's log10 count, and whether our interval meets the one that its guarantee gives."""
    found = re.search(peer.count_pattern, theirs.output, re.MULTILINE)
    if not found:
        return None, "capped" if theirs.exit_code is None else f"no answer, exit {theirs.exit_code}"
    log10_count = float(Decimal(found[1]).log10())
    if not ours.ok:
        return log10_count, "answered"
    slack = 1e-9 if peer.is_exact else -math.log10(1 - epsilon)
    bounds = ours.answer["log10_count"]
    agrees = float(bounds["lower"]) - slack <= log10_count <= float(bounds["upper"]) + slack
    return log10_count, "agrees" if agrees else "DISAGREES"


def run_ours(bench: Bench, name: str, path: Path, epsilon: float, cap: float) -> tuple[Run, Row]:
    ours = bench.lllcount("count", path, "-e", epsilon, "-d", DELTA, cap=cap)
    estimate = float(ours.answer["log10_count"]["estimate"]) if ours.ok else None
    row: Row = {"instance": name, "counter": "lllcount", "seconds": ours.seconds, "log10 count": estimate}
    return ours, row | {"outcome": ours.answer["guarantee"] if ours.ok else ours.status}


def run_peer(bench: Bench, peer: Peer, name: str, path: Path, ours: Run, epsilon: float, cap: float) -> tuple[Run, Row]:
    program = Path(shutil.which(peer.program) or peer.program).absolute()
    options = [word.format(epsilon=epsilon, delta=DELTA, scratch=bench.scratch) for word in peer.options.split()]
    theirs = run([program, *options, path], cap, folder=program.parent)  # SharpSAT-TD looks there for its helper.
    log10_count, outcome = agreement(peer, theirs, ours, epsilon)
    if outcome == "DISAGREES":
        bench.results.fault(f"{peer.name} and lllcount disagree on {name}")
    row: Row = {"instance": name, "counter": peer.name, "seconds": theirs.seconds, "log10 count": log10_count}
    return theirs, row | {"outcome": outcome}


def installed(bench: Bench, peer: Peer) -> bool:
    if not shutil.which(peer.program):
        bench.results.remark(f"{peer.name} was not measured: {peer.program} is not on PATH.")
        return False
    return True


def counters(bench: Bench) -> None:
    """ApproxMC, Ganak and SharpSAT-TD on small generated CNFs"""
    present = [peer for peer in COUNTERS if installed(bench, peer)]
    cap = 2 if bench.quick else 10
    rows: list[Row] = []
    for arguments in CNFS:
        path = bench.instance(arguments)
        ours, row = run_ours(bench, arguments, path, 0.1, cap)
        rows += [row, *(run_peer(bench, peer, arguments, path, ours, 0.1, cap)[1] for peer in present)]
    bench.results.table("peers", f"Epsilon 0.1, delta {DELTA}, capped at {cap} s. Each peer runs once.", rows)


def fault_trees(bench: Bench) -> None:
    """pepin on the DNF files given by --trees"""
    if not bench.trees:
        return bench.results.remark("Fault trees were not measured: name some with --trees.")
    has_pepin = installed(bench, PEPIN)
    cap = 2 if bench.quick else 30
    rows: list[Row] = []
    for path in bench.trees:
        ours, row = run_ours(bench, path.name, path, 0.05, cap)
        rows.append(row)
        if not has_pepin:
            continue
        theirs, row = run_peer(bench, PEPIN, path.name, path, ours, 0.05, cap)
        rows.append(row)
        capped = theirs.exit_code is None
        ratio = theirs.seconds / ours.seconds if ours.ok and (theirs.ok or capped) else None
        bench.results.at_least(f"{path.name}: pepin over lllcount", ratio, 100, "or more: capped" if capped else "")
    bench.results.table("trees", f"Epsilon 0.05, delta {DELTA}, capped at {cap} s. pepin runs once.", rows)

"""Other counters on the same files, at the same epsilon and delta, if they are on PATH."""

import lzma
import math
import re
import shutil
import statistics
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
# SCRAM's probability is exact whatever the limit on order, which only spares it from listing the cut sets.
SCRAM = Peer(
    "SCRAM", "scram", "--probability true --ccf true --limit-order 1",
    r'<sum-of-products [^>]*?probability="(.+?)"', True
)
SCRAM_ROUNDING = 1e-5  # It prints six digits.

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


def cut_sets(bench: Bench, trees: list[Path]) -> None:
    has_pepin = installed(bench, PEPIN)
    cap = 2 if bench.quick else 30
    rows: list[Row] = []
    for path in trees:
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


def unpacked(bench: Bench, path: Path) -> Path:
    """Both programs get the plain text."""
    if path.suffix != ".xz":
        return path
    plain = bench.scratch / path.stem
    plain.write_bytes(lzma.decompress(path.read_bytes()))
    return plain


def scram_outcome(theirs: Run, ours: Run) -> str:
    chances = re.findall(SCRAM.count_pattern, theirs.output)
    if not theirs.ok or len(chances) != 1:
        return "no single answer" if theirs.ok else theirs.status
    if not ours.ok:
        return "answered"
    bounds = ours.answer["failure_probability"]
    agrees = bounds["lower"] * (1 - SCRAM_ROUNDING) <= float(chances[0]) <= bounds["upper"] * (1 + SCRAM_ROUNDING)
    return "agrees" if agrees else "DISAGREES"


def model_row(bench: Bench, path: Path, has_scram: bool, cap: float) -> tuple[Row, tuple[float, float] | None]:
    """One tree's row, and our time and SCRAM's if both answered. Either may refuse a file, which ends nothing."""
    ours = bench.timed([bench.program("lllcount"), path, "-e", 0.01, "-d", DELTA, "--json"], cap)
    row: Row = {"tree": path.name, "top event": ours.answer["failure_probability"]["estimate"] if ours.ok else None}
    row |= {"lllcount seconds": ours.seconds, "lllcount": ours.answer["guarantee"] if ours.ok else ours.status}
    if not has_scram:
        return row, None
    theirs = bench.timed([SCRAM.program, *SCRAM.options.split(), path], cap)
    outcome = scram_outcome(theirs, ours)
    if outcome == "DISAGREES":
        bench.results.fault(f"SCRAM and lllcount disagree on {path.name}")
    row |= {"SCRAM seconds": theirs.seconds, "SCRAM": outcome}
    return row, (ours.seconds, theirs.seconds) if outcome == "agrees" else None


def models(bench: Bench, paths: list[Path]) -> None:
    has_scram = installed(bench, SCRAM)
    cap = 2 if bench.quick else 20
    measured = [model_row(bench, unpacked(bench, path), has_scram, cap) for path in paths]
    caption = f"Epsilon 0.01, delta {DELTA}, capped at {cap} s. SCRAM runs with `{SCRAM.options}`."
    if both := [seconds for _, seconds in measured if seconds]:
        ours, theirs = (statistics.median(column) for column in zip(*both))
        note = f"{theirs:.3g} s and {ours:.3g} s, on the {len(both)} of {len(paths)} trees that both answer"
        bench.results.at_least("fault trees: SCRAM's median time over lllcount's", theirs / ours, 1, note)
    bench.results.table("models", caption, [row for row, _ in measured])


def is_model(path: Path) -> bool:
    return path.name.endswith((".xml", ".xml.xz"))


def fault_trees(bench: Bench) -> None:
    """SCRAM on the Open-PSA files given by --trees, and pepin on the DNF files"""
    files = [path for path in bench.trees if path.is_file()]
    in_folders = [path for folder in bench.trees if folder.is_dir() for path in sorted(folder.iterdir())]
    dnf_files = [path for path in files if not is_model(path)]
    model_files = [path for path in files + in_folders if is_model(path)]
    if dnf_files:
        cut_sets(bench, dnf_files)
    if model_files:
        models(bench, model_files)
    if not dnf_files and not model_files:
        bench.results.remark("Fault trees were not measured: name some with --trees.")

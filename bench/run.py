#!/usr/bin/python3
"""Measure lllcount, and write CSV, SVG plots and a report of each target.

Build first:  cmake/bootstrap.sh build -DLLLCOUNT_BUILD_BENCHMARKS=ON
It needs the Debian packages libbenchmark-dev, python3-matplotlib and time, and 2 GB in the temporary folder.
"""

import argparse
import importlib.util
import os
import shlex
import shutil
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from suite import arrays, dense, kernels, kinds, peers, reach, regret, sampling, scaling, series, targets
from suite.bench import Bench
from suite.processes import Failure
from suite.results import Results

PARTS: dict[str, Callable[[Bench], None]] = {
    "kernels": kernels.kernels,
    "million": targets.million,
    "packed": targets.packed,
    "kinds": kinds.kinds,
    "arrays": arrays.arrays,
    "cache": targets.cache,
    "auto": targets.auto,
    "awkward": targets.awkward,
    "regret": regret.regret,
    "dense": dense.dense,
    "reach": reach.reach,
    "anytime": reach.anytime,
    "samples": sampling.samples,
    "threads": scaling.threads,
    "scaling": scaling.scaling,
    "ranks": scaling.ranks,
    "size": series.size,
    "epsilon": series.epsilon,
    "condition": series.condition,
    "peers": peers.counters,
    "trees": peers.fault_trees,
}


def parse_arguments() -> argparse.Namespace:
    release = Path(__file__).resolve().parent.parent / "build" / "release"
    listing = "parts:\n" + "\n".join(f"  {name:<11}{part.__doc__}" for name, part in PARTS.items())
    parser = argparse.ArgumentParser(
        description=__doc__, epilog=listing, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("parts", nargs="*", metavar="PART", help="the parts to run (default: all)")
    parser.add_argument("--quick", action="store_true", help="small instances and short caps; judges no target")
    parser.add_argument("--build", type=Path, default=release, metavar="DIR", help="default: build/release")
    parser.add_argument("--out", type=Path, metavar="DIR", help="default: bench/results in the build folder")
    parser.add_argument("--trees", type=Path, nargs="+", default=[], metavar="PATH", help="fault trees, or a folder")
    parser.add_argument("--samples", type=Path, nargs="+", default=[], metavar="FILE", help="instances to draw from")
    parser.add_argument("--instances", type=Path, nargs="+", default=[], metavar="PATH", help="for regret; or a folder")
    parser.add_argument("--threads", type=int, default=len(os.sched_getaffinity(0)), help="the most (default: cores)")
    parser.add_argument("--mpirun", type=shlex.split, metavar="COMMAND", help="default: Open MPI on this host alone")
    arguments = parser.parse_args()

    for name in arguments.parts:
        if name not in PARTS:
            parser.error(f"there is no part {name!r}; the parts are {', '.join(PARTS)}")
    for path in [arguments.build / "lllcount", *arguments.trees, *arguments.samples, *arguments.instances]:
        if not path.exists():
            parser.error(f"{path} does not exist; see --help")
    if arguments.threads < 1:
        parser.error("--threads must be at least 1")
    if not importlib.util.find_spec("matplotlib") or not shutil.which("time"):
        parser.error("install the Debian packages python3-matplotlib and time, and run this with /usr/bin/python3")
    return arguments


def main() -> int:
    arguments = parse_arguments()
    results = Results(arguments.out or arguments.build / "bench" / "results", arguments.quick)
    with tempfile.TemporaryDirectory(prefix="lllcount-bench-") as scratch:
        bench = Bench(
            build=arguments.build.resolve(),
            scratch=Path(scratch),
            results=results,
            quick=arguments.quick,
            most_threads=arguments.threads,
            trees=[tree.resolve() for tree in arguments.trees],
            samples=[path.resolve() for path in arguments.samples],
            instances=[path.resolve() for path in arguments.instances],
            mpirun=arguments.mpirun,
        )
        for name in arguments.parts or PARTS:
            start = time.monotonic()
            try:
                PARTS[name](bench)
            except Failure as failure:
                results.fault(f"{name}: {failure}")
            results.write_report()
            print(f"== {name} took {time.monotonic() - start:.0f} s", flush=True)
    print(f"The report is {results.report_path}")
    return 1 if results.faults else 0


if __name__ == "__main__":
    sys.exit(main())

#!/usr/bin/env python3
"""Run clang-tidy on every file of a compilation database: .ci/tidy.py BUILD_DIR [PATH_PREFIX...]

clang-tidy spends most of its time in the standard headers, so files with the same flags are checked in batches,
each as one translation unit. Files that cannot share one, because their private names clash, wait for the next.
"""

import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
BATCH_SIZE = 40

Batch = tuple[tuple[str, ...], list[str]]


def batches(build: Path, prefixes: list[str]) -> list[Batch]:
    """Flags, and the files to check with them."""
    groups: dict[tuple[tuple[str, ...], str], list[str]] = defaultdict(list)
    entries = {entry["file"]: entry for entry in json.loads((build / "compile_commands.json").read_text())}
    for file, entry in sorted(entries.items()):
        if not Path(file).is_relative_to(build) and file.startswith(tuple(str(ROOT / prefix) for prefix in prefixes)):
            flags = tuple(re.findall(r"(?<!\S)(?:-isystem \S+|-[ID]\S+|-std=\S+)", entry["command"]))
            # Highway's dispatch includes a file again by name, so such a file stands alone.
            alone = file if "HWY_TARGET_INCLUDE" in Path(file).read_text() else ""
            groups[tuple(shlex.split(" ".join(flags))), alone].append(file)
    return [(flags, files[first:first + BATCH_SIZE])
            for (flags, _), files in groups.items() for first in range(0, len(files), BATCH_SIZE)]


def run_on(files: list[str], before: list[str], after: list[str]) -> subprocess.CompletedProcess[str]:
    """Runs a tool on one translation unit that holds all of `files`."""
    with tempfile.NamedTemporaryFile("w", suffix=".cpp") as unit:
        unit.writelines(f'#include "{file}"  // NOLINT(bugprone-suspicious-include)\n' for file in files)
        unit.flush()
        return subprocess.run([*before, unit.name, *after], capture_output=True, text=True, check=False)


def compatible(flags: tuple[str, ...], files: list[str]) -> list[str]:
    """Those of `files` that compile together; at least one."""
    while len(files) > 1:
        trial = run_on(files, ["clang++-16", "-fsyntax-only", "-w", "-ferror-limit=0", *flags], [])
        if trial.returncode == 0:
            break
        blamed = set(re.findall(r"^(.+?):\d+:\d+: (?:fatal )?error", trial.stderr, re.MULTILINE))
        others = [file for file in files if file not in blamed]
        files = others if 0 < len(others) < len(files) else files[:len(files) // 2]
    return files


def is_clean(batch: Batch) -> bool:
    flags, waiting = batch
    clean = True
    while waiting:
        files = compatible(flags, waiting)
        waiting = [file for file in waiting if file not in files]
        tidy = run_on(files, ["clang-tidy-16", "--quiet", f"--config-file={ROOT / '.clang-tidy'}"], ["--", *flags])
        if tidy.returncode != 0:
            print(tidy.stdout + tidy.stderr, flush=True)
            clean = False
    return clean


def main() -> int:
    work = batches(Path(sys.argv[1]).resolve(), sys.argv[2:] or [""])
    with ThreadPoolExecutor(int(os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL", os.cpu_count() or 1))) as pool:
        verdicts = list(pool.map(is_clean, work))
    print(f"clang-tidy checked {sum(len(files) for _, files in work)} files")
    return 0 if verdicts and all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())

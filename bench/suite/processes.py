"""Running and timing whole processes."""

import json
import os
import signal
import subprocess
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

Command = Sequence[str | Path | float]
ACCURACY_NOT_REACHED = 3  # lllcount's exit code.


class Failure(Exception):
    """A program crashed or gave no usable answer, so the part that ran it cannot go on."""


@dataclass(frozen=True)
class Run:
    seconds: float
    peak_bytes: int
    exit_code: int | None  # None if the cap ended it.
    output: str
    errors: str

    @property
    def ok(self) -> bool:
        return self.exit_code == 0

    @property
    def status(self) -> str:
        names = {0: "ok", None: "capped", ACCURACY_NOT_REACHED: "epsilon not reached"}
        return names.get(self.exit_code, f"exit {self.exit_code}")

    @cached_property
    def answer(self) -> Any:
        """The output, as JSON."""
        if not self.ok:
            raise Failure(f"{self.status}: {self.errors.strip()[:300]}")
        return json.loads(self.output)


def end_group(process: subprocess.Popen[str]) -> None:
    """Ends the process and its children. A launcher such as mpirun gets a moment to end its own."""
    for kind in (signal.SIGTERM, signal.SIGKILL):
        try:
            os.killpg(process.pid, kind)
            process.communicate(timeout=2)
        except (ProcessLookupError, subprocess.TimeoutExpired):
            continue


def run(command: Command, cap: float, folder: Path | None = None) -> Run:
    """Runs the command once, for at most `cap` seconds."""
    with tempfile.NamedTemporaryFile("r") as usage:
        # A direct child's peak memory would include this interpreter's; one that GNU time starts does not.
        words = ["time", "--quiet", "--format=%M", f"--output={usage.name}", *map(str, command)]
        start = time.perf_counter()
        with subprocess.Popen(
            words,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            errors="replace",
            cwd=folder,
            env={**os.environ, "LC_ALL": "C"},
            start_new_session=True,
        ) as process:
            try:
                output, errors = process.communicate(timeout=cap)
            except subprocess.TimeoutExpired:
                end_group(process)
                return Run(cap, 0, None, "", "")
            except KeyboardInterrupt:
                end_group(process)
                raise
        return Run(time.perf_counter() - start, 1024 * int(usage.read() or 0), process.returncode, output, errors)


def median(command: Command, cap: float, patience: float) -> Run:
    """The median of five runs, or a failed one. No more are started after `patience` seconds in all."""
    runs = [run(command, cap)]
    while runs[-1].ok and len(runs) < 5 and sum(each.seconds for each in runs) < patience:
        runs.append(run(command, cap))
    return sorted(runs, key=lambda each: each.seconds)[len(runs) // 2] if runs[-1].ok else runs[-1]

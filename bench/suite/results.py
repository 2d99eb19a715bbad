"""Tables, targets and the report."""

import csv
import os
import platform
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

Cell = str | float | None
Row = dict[str, Cell]


def shown(cell: Cell) -> str:
    if isinstance(cell, float):
        return f"{cell:.0f}" if 10_000 <= cell < 1e7 else f"{cell:.4g}"
    return "" if cell is None else str(cell)


def markdown_text(text: str) -> str:
    """A file's name stays text, whatever it holds."""
    return re.sub(r"([\\`*_\[\]<>|&])", r"\\\1", " ".join(text.split()))


def csv_cell(cell: Cell) -> Cell:
    """A spreadsheet would run text that starts like a formula."""
    return "'" + cell if isinstance(cell, str) and cell.startswith(("=", "+", "-", "@", "\t", "\r")) else cell


def markdown_table(rows: Sequence[Row]) -> str:
    lines = [list(rows[0]), ["---"] * len(rows[0])]
    lines += [[markdown_text(shown(cell)) for cell in row.values()] for row in rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def processor() -> str:
    found = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return found[1] if found else platform.machine()


@dataclass(frozen=True)
class Target:
    what: str
    ratio: float | None  # None if a run did not finish.
    goal: float
    at_least: bool
    note: str

    def is_met(self) -> bool:
        return self.ratio is not None and (self.ratio >= self.goal if self.at_least else self.ratio <= self.goal)


class Results:
    def __init__(self, folder: Path, quick: bool) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self.folder = folder
        self.report_path = folder / "report.md"
        self.faults: list[str] = []
        self._quick = quick
        self._targets: list[Target] = []
        self._sections: list[str] = []

    def at_most(self, what: str, ratio: float | None, goal: float, note: str = "") -> None:
        self._add(Target(what, ratio, goal, False, note))

    def at_least(self, what: str, ratio: float | None, goal: float, note: str = "") -> None:
        self._add(Target(what, ratio, goal, True, note))

    def fault(self, text: str) -> None:
        """Something is wrong, as opposed to slow."""
        print(f"FAULT {text}", flush=True)
        self.faults.append(text)

    def remark(self, text: str) -> None:
        print(text, flush=True)
        self._sections.append(markdown_text(text))

    def table(self, name: str, caption: str, rows: Sequence[Row]) -> None:
        self._write_csv(name, rows)
        self._sections.append(f"## {name}\n\n{caption}\n\n{markdown_table(rows)}")

    def plot_path(self, name: str) -> Path:
        """Where to draw a plot, which the report then shows."""
        self._sections.append(f"![{name}]({name}.svg)")
        return self.folder / f"{name}.svg"

    def write_report(self) -> None:
        parts = [
            "# lllcount benchmarks",
            f"{markdown_text(processor())}, {len(os.sched_getaffinity(0))} cores. "
            "Times are of whole processes unless a table says otherwise.",
            "Each is the median of five runs, or of those begun within 10 s.",
        ]
        if self._quick:
            parts.append("This was a quick run on small instances, so no target is judged.")
        parts += [f"**Fault:** {markdown_text(fault)}" for fault in self.faults]
        if self._targets:
            rows = [self._row(target) for target in self._targets]
            self._write_csv("targets", rows)
            parts.append(f"## targets\n\n{markdown_table(rows)}")
        self.report_path.write_text("\n\n".join(parts + self._sections) + "\n", errors="replace")

    def _add(self, target: Target) -> None:
        self._targets.append(target)
        row = self._row(target)
        print(f"{row['verdict']:<10} {target.what}: {shown(target.ratio) or 'unfinished'} ({row['goal']})", flush=True)

    def _row(self, target: Target) -> Row:
        return {
            "target": target.what,
            "measured": target.ratio,
            "goal": f"{'at least' if target.at_least else 'at most'} {target.goal:g}",
            "verdict": "not judged" if self._quick else "met" if target.is_met() else "MISSED",
            "note": target.note,
        }

    def _write_csv(self, name: str, rows: Sequence[Row]) -> None:
        with (self.folder / f"{name}.csv").open("w", newline="", errors="replace") as out:
            writer = csv.writer(out)
            writer.writerow(rows[0])
            writer.writerows([csv_cell(cell) for cell in row.values()] for row in rows)

"""Line plots of a table's rows."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from suite.results import Row

UNMEASURED = {"ideal": {"color": "grey", "linestyle": "--"}, "model": {"color": "black", "linestyle": ":"}}


@dataclass(frozen=True)
class Panel:
    """One line for each value of the column "series". A row with no `y` did not finish, and has no point."""

    title: str
    rows: Sequence[Row]
    x: str
    y: str
    logarithmic: bool = True
    marked_x: float | None = None


def draw_panel(axes: Any, panel: Panel) -> None:
    for index, series in enumerate(dict.fromkeys(row["series"] for row in panel.rows)):
        rows = [row for row in panel.rows if row["series"] == series and row[panel.y] is not None]
        style = UNMEASURED.get(str(series), {"marker": "os^Dv"[index % 5]})
        axes.plot([row[panel.x] for row in rows], [row[panel.y] for row in rows], label=series, **style)
    if panel.logarithmic:
        axes.set(xscale="log", yscale="log")
    else:
        axes.locator_params(axis="x", integer=True)
        axes.set_ylim(bottom=0)
    if panel.marked_x is not None:
        axes.axvline(panel.marked_x, color="grey", linestyle=":")
    axes.set(title=panel.title, xlabel=panel.x, ylabel=panel.y)
    axes.grid(alpha=0.3)
    axes.legend(fontsize="small")


def draw(path: Path, *panels: Panel) -> None:
    from matplotlib import rcParams  # Here, so that run.py can say which package is missing.
    from matplotlib.figure import Figure

    rcParams["svg.fonttype"] = "none"  # Labels stay text.
    figure = Figure(figsize=(5.5 * len(panels), 4), layout="constrained")
    for axes, panel in zip(figure.subplots(1, len(panels), squeeze=False)[0], panels):
        draw_panel(axes, panel)
    figure.savefig(path, metadata={"Date": None})

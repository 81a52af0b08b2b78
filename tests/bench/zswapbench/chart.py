# SPDX-License-Identifier: GPL-2.0-or-later
"""Draws each rival's speed against stock's, with a line for each story."""

from pathlib import Path

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator

from .arithmetic import present
from .compare import Row, score
from .tables import RIVAL_NAMES

# The colours and the shapes both tell them apart, so that the chart works without colour.
_STYLES = {
    "installed": ("#d55e00", "s"),
    "off": ("#d55e00", "s"),
    "tuned": ("#888888", "D"),
    "pop": ("#009e73", "^"),
    "zram": ("#009e73", "v"),
    "zswapd": ("#0072b2", "o"),
}


def draw_chart(all_rows: list[Row], path: Path) -> None:
    """The synthetic loads are drawn only if there is no story."""
    rows = [row for row in all_rows if row.is_story] or all_rows
    figure = Figure(figsize=(8.5, 1.3 + 0.36 * len(rows)), layout="constrained")
    axes = figure.subplots()
    rivals = [rival for rival in _STYLES if any(row.work(rival).value for row in rows)]
    for place, rival in enumerate(rivals):
        colour, marker = _STYLES[rival]
        label: str | None = RIVAL_NAMES.get(rival, rival)
        for line, row in enumerate(rows):
            stock, middle = row["stock"].whole.median, row.work(rival).value
            if not stock or not middle:
                continue
            repeats = [value / stock for value in present(map(score, row[rival].results))]
            height = line + 0.17 * (place - (len(rivals) - 1) / 2)
            axes.hlines(height, min(repeats), max(repeats), color=colour, linewidth=1)
            axes.plot(middle, height, marker, color=colour, markersize=7 if rival == "zswapd" else 4, label=label)
            label = None

    axes.set_xscale("log")
    axes.minorticks_off()
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:.3g}"))
    axes.set_xlabel("Speed, in times that of stock zswap. A line spans the repeats.")
    axes.set_yticks(range(len(rows)), [f"{row.scenario}, {row.machine}" for row in rows])
    axes.set_ylim(len(rows) - 0.5, -0.5)
    for line in range(0, len(rows), 2):
        axes.axhspan(line - 0.5, line + 0.5, color="#f3f3f3", zorder=0)
    axes.axvline(1, color="#444444", linewidth=1, zorder=1)
    if rivals:
        axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=len(rivals), frameon=False)
    # The same results give the same file.
    with matplotlib.rc_context({"svg.hashsalt": "zswapd", "svg.fonttype": "none"}):
        figure.savefig(path, metadata={"Date": None, "Creator": None} if path.suffix == ".svg" else None)

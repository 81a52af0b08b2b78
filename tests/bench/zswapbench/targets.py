# SPDX-License-Identifier: GPL-2.0-or-later
"""A verdict on each target, with the typical case, the worst, and where it is missed."""

import re

from .arithmetic import geomean, median, present, ratio, times
from .compare import Ratio, Row

# One story never swaps, and cannot gain.
_CALM_STORY = "calm"


def _verdict(misses: list[str]) -> str:
    return f"MISSED by {', '.join(misses)}" if misses else "met"


def _judge_each(what: str, bound: float, ratios: dict[str, Ratio]) -> str:
    """A bound under 1 is the least that will do, and one over 1 is the most. A miss inside the spread is none."""
    values = {place: each.value for place, each in ratios.items() if each.value is not None}
    if not values:
        return f"{what}: not measured"
    misses = [
        f"{place} ({times(value)})"
        for place, value in values.items()
        if (value < bound if bound < 1 else value > bound)
        and (ratios[place].spread is None or ratios[place].is_above or ratios[place].is_below)
    ]
    worst = min(values.values()) if bound < 1 else max(values.values())
    figures = f"median {times(median(values.values()))}, worst {times(worst)}, of {len(values)}"
    return f"{what}: {figures}; {_verdict(misses)}"


def _judge_mean(name: str, rival: str, bound: float, rows: list[Row]) -> str:
    what = f"Stories that swap, geometric mean, at least {bound} times {name}"
    values = present(row.work(base=rival).value for row in rows if row.is_story and row.scenario != _CALM_STORY)
    mean = geomean(values)
    if mean is None:
        return f"{what}: not measured"
    return f"{what}: {times(mean)}, of {len(values)}; {'met' if mean >= bound else 'MISSED'}"


def _against_best_limit(row: Row) -> Ratio:
    limits = [rival for rival in row.cells if re.fullmatch("[0-9]+S?", rival)]
    best = max(present(row[rival].settled.median for rival in [*limits, "stock"]), default=None)
    return Ratio(ratio(row["zswapd"].settled.median, best) if limits else None, None)


def judge_targets(all_rows: list[Row]) -> list[str]:
    rows = [row for row in all_rows if "zswapd" in row.cells]
    harms = [f"{row.place} ({harm})" for row in rows for harm in row.harms()]
    return [
        f"No harm that off or stock is free of: {_verdict(harms) if rows else 'not measured'}",
        _judge_each("Whole run, at least 0.97 of stock", 0.97, {row.place: row.work() for row in rows}),
        _judge_each("p99, at most 1.25 times stock's", 1.25, {row.place: row.p99() for row in rows}),
        _judge_each(
            "Settled, at least 0.9 of the best fixed limit", 0.9, {row.place: _against_best_limit(row) for row in rows}
        ),
        _judge_mean("stock", "stock", 1.5, rows),
        _judge_mean("tuned zswap", "tuned", 1.1, rows),
        _judge_mean("tuned zram", "pop", 1.1, rows),
    ]

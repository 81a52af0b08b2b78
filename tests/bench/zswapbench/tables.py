# SPDX-License-Identifier: GPL-2.0-or-later
"""Results as Markdown tables."""

from collections.abc import Iterable

from .arithmetic import geomean, median, percent, present, ratio, short, times
from .compare import Cell, Ratio, Row
from .host import Json

RIVAL_NAMES = {"installed": "As installed", "stock": "Stock zswap", "tuned": "Tuned zswap", "pop": "Tuned zram"}

_FIGURE_UNITS = {"rate": "a second", "latency": "ms", "time": "s"}


def markdown(header: Iterable[str], lines: Iterable[Iterable[str]], text_columns: int) -> str:
    """Columns after the first few hold figures. With no lines there is no table."""
    names, *body = ["| " + " | ".join(cells) + " |" for cells in (header, *lines)]
    rule = "|" + "---|" * text_columns + "--:|" * (names.count("|") - 1 - text_columns)
    return "\n".join([names, rule, *body]) if body else ""


def _with_spread(text: str, spread: float | None) -> str:
    return text if spread is None else f"{text} ({percent(spread)})"


def _trouble(cell: Cell) -> str:
    return " (failed)" if cell.failed else " (kill)" if cell.killed else ""


def _show_ratio(quotient: Ratio, *, less_is_better: bool = False) -> str:
    text = times(quotient.value)
    if quotient.is_above if less_is_better else quotient.is_below:
        text = f"**{text}**"
    elif quotient.spread is not None and quotient.value and not (quotient.is_above or quotient.is_below):
        text = f"≈{text}"
    return _with_spread(text, quotient.spread if quotient.value else None)


def _show_work(row: Row, rival: str) -> str:
    return _show_ratio(row.work(rival)) + _trouble(row[rival])


def show_figures(cell: Cell) -> str:
    texts = []
    for figure in zip(*(result["figures"] for result in cell.results if "figures" in result), strict=True):
        texts.append(f"{short(median(each.get('value') for each in figure))} {_FIGURE_UNITS[figure[0]['kind']]}")
    return ", ".join(texts) or "-"


def stories_table(rows: list[Row]) -> str:
    present_rivals = dict.fromkeys(rival for row in rows if "tuned" not in row.cells for rival in row.cells)
    usual = [rival for rival in RIVAL_NAMES if any(rival in row.cells for row in rows)]
    rivals = [rival for rival in dict.fromkeys([*usual, *present_rivals]) if rival not in ("stock", "zswapd")]
    header = ["Story", "Machine", "On stock", "Under zswapd", "zswapd", "Its p99"]
    lines = (
        [
            row.scenario,
            row.machine,
            show_figures(row["stock"]) + _trouble(row["stock"]),
            show_figures(row["zswapd"]),
            _show_work(row, "zswapd"),
            _show_ratio(row.p99(), less_is_better=True),
            *(_show_work(row, rival) for rival in rivals),
        ]
        for row in rows
    )
    return markdown([*header, *(RIVAL_NAMES.get(rival, rival) for rival in rivals)], lines, 2)


def summary_table(rows: list[Row]) -> str:
    lines = []
    for rival, name in RIVAL_NAMES.items():
        ratios = [(row.work(base=rival), row) for row in rows if row.work(base=rival).value]
        if len(ratios) < 2:
            continue
        ratios.sort(key=lambda pair: pair[0].value or 0)
        wins, losses = sum(each.is_above for each, _ in ratios), sum(each.is_below for each, _ in ratios)
        ends = [f"{times(each.value)} ({row.place})" for each, row in (ratios[0], ratios[-1])]
        typical = times(median(each.value for each, _ in ratios))
        lines.append([name, typical, *ends, str(wins), str(len(ratios) - wins - losses), str(losses)])
    return markdown(["zswapd's speed against", "Median", "Worst", "Best", "Wins", "Draws", "Losses"], lines, 1)


def tuning_table(rows: list[Row]) -> str:
    """It compares the fixed settings, each on the stories that it ran."""
    settings = list(dict.fromkeys(rival for row in rows for rival in row.cells if rival[0].isdigit()))
    lines = []
    for setting in settings if len(settings) > 1 else ():
        own = [row for row in rows if setting in row.cells]
        ratios = present(row.work(setting).value for row in own)
        troubles = sum(not row[setting].ended_well for row in own)
        lines.append([setting, str(len(own)), times(geomean(ratios)), times(min(ratios, default=None)), str(troubles)])
    return markdown(["Setting", "Stories", "Geometric mean", "Worst", "Killed or failed"], lines, 1)


def _swapped_mib(result: Json) -> float | None:
    return result["swap_written_mib"] + result["swap_read_mib"] if "swap_read_mib" in result else None


def _saving(quotient: float | None) -> str:
    return percent(None if quotient is None else 1 - quotient)


def build_table(rows: list[Row]) -> str:
    """It has the two figures that the first paper on zswap gave. A Debian machine is installed without zswap."""
    lines = (
        [
            row.machine,
            RIVAL_NAMES.get(rival, rival),
            _saving(row.work("installed", rival).value),
            _saving(ratio(row[rival].measure(_swapped_mib).median, row["installed"].measure(_swapped_mib).median)),
        ]
        for row in rows
        if row.scenario == "build" and row.machine.startswith("debian") and "installed" in row.cells
        for rival in ("stock", "tuned", "zswapd")
        if rival in row.cells
    )
    return markdown(["Machine", "With", "Time saved", "Swap I/O saved"], lines, 2)


def _best_rival(row: Row) -> str:
    others = [rival for rival in row.cells if rival not in ("stock", "zswapd", "module") and row[rival].whole.median]
    best = max(others, key=lambda rival: row[rival].whole.median or 0, default=None)
    return f"{best}: {_show_work(row, best)}" if best else ""


def synthetic_table(rows: list[Row]) -> str:
    header = ["Scenario", "Machine", "Stock, operations a second", "Whole run", "Settled", "p99"]
    lines = (
        [
            row.scenario,
            row.machine,
            short(row["stock"].whole.median) + _trouble(row["stock"]),
            _show_work(row, "zswapd"),
            _show_ratio(row.settled()) + (" ~" if row["stock"].is_unsettled or row["zswapd"].is_unsettled else ""),
            _show_ratio(row.p99(), less_is_better=True),
            _show_work(row, "module") if "module" in row.cells else "",
            _best_rival(row),
        ]
        for row in rows
    )
    return markdown([*header, "With the module", "Best other rival"], lines, 2)


def all_tables(rows: list[Row]) -> dict[str, str]:
    stories = [row for row in rows if row.is_story]
    return {
        "stories": stories_table(stories),
        "summary": summary_table(stories),
        "build": build_table(stories),
        "tuning": tuning_table(stories),
        "synthetic": synthetic_table([row for row in rows if not row.is_story]),
    }

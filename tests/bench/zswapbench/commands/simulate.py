# SPDX-License-Identifier: GPL-2.0-or-later
"""Runs scenarios in the simulator, on stock zswap and under zswapd's policy, and gives its error against the guests.

The guests' figures are those of docs/benchmark.jsonl. With no scenario, it runs each one of tests/bench/grid that
the simulator can.
"""

import argparse
import subprocess
from pathlib import Path

from .. import record
from ..arithmetic import median, present, ratio, short, times
from ..compare import Row, rows_of
from ..grid import grid_trials
from ..host import TOP
from ..pages import fill_page
from ..plan import combine
from ..scenario import find_scenario
from ..simulator import simulate, what_it_lacks
from ..tables import markdown

_RIVALS = ["stock", "zswapd"]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("scenarios", metavar="SCENARIO", nargs="*")
    parser.add_argument("--docs", action="store_true", help="also put the table in docs/benchmark.md")


def _build_simulator() -> Path:
    folder = TOP / "build-test/simulator"
    if not (folder / "build.ninja").exists():
        subprocess.run(["meson", "setup", "-Dtests=disabled", folder, TOP], stdout=subprocess.DEVNULL, check=True)
    subprocess.run(["ninja", "-C", folder, "--quiet", "tests/sim/zswapsim"], stdout=subprocess.DEVNULL, check=True)
    return folder / "tests/sim/zswapsim"


def _errors(pairs: list[tuple[float | None, float | None]]) -> str:
    factors = [max(each, 1 / each) for each in present(ratio(*pair) for pair in pairs)]
    return f"a median factor of {times(median(factors))}, and {times(max(factors, default=None))} at worst"


def error_report(simulated: list[Row], measured: list[Row]) -> str:
    by_place = {row.place: row for row in measured}
    pairs = [(row, by_place.get(row.place, Row(row.scenario, row.machine))) for row in simulated]
    stock = [(ours["stock"].whole.median, theirs["stock"].whole.median) for ours, theirs in pairs]
    gains = [(ours.work().value, theirs.work().value) for ours, theirs in pairs]
    header = ["Scenario", "Stock's work, simulated", "In a guest", "zswapd against stock, simulated", "In a guest"]
    lines = (
        [row.scenario, *map(short, work), *map(times, gain)]
        for row, work, gain in zip(simulated, stock, gains, strict=True)
    )
    return (
        f"{markdown(header, lines, 1)}\n\nThe simulator misses stock's work by {_errors(stock)}.\n"
        f"It misses zswapd's ratio to stock by {_errors(gains)}."
    )


def main(arguments: argparse.Namespace) -> int:
    scenarios = map(find_scenario, arguments.scenarios)
    trials = [trial for scenario in scenarios for trial in combine(scenario.machine(), scenario, _RIVALS, 1)]
    trials = trials or [
        each for each in grid_trials() if each.rival in _RIVALS and each.repeat == 1 and not what_it_lacks(each)
    ]
    program = _build_simulator()
    text = error_report(rows_of([simulate(trial, program) for trial in trials]), rows_of(record.read_results()))
    print(text)
    if arguments.docs:
        fill_page(TOP / "docs/benchmark.md", {"simulator": text})
    return 0

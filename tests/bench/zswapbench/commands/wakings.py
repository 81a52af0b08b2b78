# SPDX-License-Identifier: GPL-2.0-or-later
"""Measures how quick programs are when they wake after a shortage, on each kernel.

Each story runs on stock zswap, under zswapd, and once more without the programs that cause the shortage.
"""

import argparse
from dataclasses import replace

from .. import options
from ..arithmetic import ratio, times
from ..compare import Cell, score
from ..guests import run_beside_record
from ..host import TOP, Json
from ..pages import fill_page
from ..plan import Trial
from ..scenario import Scenario, find_scenario
from ..tables import markdown, show_figures

# A server has a network volume, and a desktop has a disk of its own.
_MACHINES = {
    "mornings": ("debian12-cloud", "debian13-cloud", "arch-cloud"),
    "comeback": ("debian12", "debian13", "arch"),
}
_HEADER = ("Story", "Machine", "With no shortage", "Speed on stock", "Under zswapd", "The job's speed against stock")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--machines", metavar="LIST", type=options.names, help="(one for each kernel)")
    parser.add_argument("--docs", action="store_true", help="also put the table in docs/benchmark.md")
    options.add_out(parser, "wakings")


def undisturbed(story: Scenario) -> Scenario:
    """It keeps the programs of the story's first figure, and ends once each of them has woken."""
    figure = story.figures[0]
    units = [unit for unit in story.units if unit.name in figure.units]
    seconds = max(unit.wakings(story.seconds)[0][1] for unit in units)
    return replace(story, name=f"{story.name}-undisturbed", seconds=seconds, units=units, figures=[figure])


def _speed(result: Json, base: Json, figure: int) -> str:
    return times(ratio(*(score({"figures": each["figures"][figure : figure + 1]}) for each in (result, base))))


def line_of(calm: Json, stock: Json, own: Json) -> list[str]:
    speeds = [_speed(stock, calm, 0), _speed(own, calm, 0), _speed(own, stock, 1)]
    return [own["scenario"], own["machine"], show_figures(Cell([calm])), *speeds]


def main(arguments: argparse.Namespace) -> int:
    trials = [
        Trial(story.machine(machine), scenario, rival, 1)
        for story in map(find_scenario, _MACHINES)
        for machine in arguments.machines or _MACHINES[story.name]
        for scenario, rival in ((undisturbed(story), "stock"), (story, "stock"), (story, "zswapd"))
    ]
    results = run_beside_record(trials, arguments.out)
    table = markdown(_HEADER, (line_of(*results[at : at + 3]) for at in range(0, len(results), 3)), 2)
    print(table)
    if arguments.docs:
        fill_page(TOP / "docs/benchmark.md", {"wakings": table})
    return 0

# SPDX-License-Identifier: GPL-2.0-or-later
"""Reads tests/bench/grid, which lists the trials of the whole benchmark."""

from .host import BENCH, BenchError
from .keys import read_lines
from .plan import Trial, combine
from .scenario import find_scenario


def grid_trials(**options: str) -> list[Trial]:
    trials = []
    for where, words in read_lines(BENCH / "grid"):
        if len(words) != 4 or not words[3].isdigit():
            raise BenchError(f"{where}: write it as MACHINES SCENARIOS RIVALS REPEATS")
        machines, scenarios, rivals = (word.split(",") for word in words[:3])
        for scenario in map(find_scenario, scenarios):
            for machine in machines:
                trials += combine(scenario.machine(machine), scenario, rivals, int(words[3]), **options)
    return trials

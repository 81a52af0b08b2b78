# SPDX-License-Identifier: GPL-2.0-or-later
"""Checks the estimates of "zswapctl report" on the stories, and prints their errors.

The time saved is compared with the recorded run of the machine as installed, which has no zswap. A story that
asks for RAM runs again with half of that, all of it and twice as much. One that has RAM to spare runs again
without that RAM.
"""

import argparse
import json
from dataclasses import replace
from pathlib import Path

from .. import options
from ..compare import score
from ..guests import run_beside_record
from ..host import TOP, BenchError, Json, read_text
from ..machine import Machine
from ..pages import fill_page
from ..plan import Trial
from ..scenario import Scenario, find_scenario
from ..tables import markdown

_MACHINES = {
    "postgres": "debian13",
    "mornings": "debian13-cloud",
    "heap": "debian13",
    "build": "debian12-hdd",
    "desktop": "debian13",
    "files": "debian12",
    "roomy": "debian13",
}
_MIB = 1 << 20


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("stories", metavar="STORY", nargs="*", help=", ".join(_MACHINES))
    parser.add_argument("--ram", metavar="LIST", type=options.names, help="check the RAM only in these stories")
    parser.add_argument("--docs", action="store_true", help="also put the tables in docs/benchmark.md")
    options.add_out(parser, "estimates")


def _report_of(trial: Trial, out: Path) -> Json:
    return dict(json.loads(read_text(out / "trials" / trial.name / "report.json")))


def _seconds_of(result: Json, scenario: Scenario) -> float:
    """The time that the operations of all units took. A unit with a fixed rate rests between them."""
    seconds = 0.0
    for unit in (unit for unit in scenario.units if unit.is_measured):
        figures = result["units"][unit.name]
        busy_share = figures["latency"] / 1000 * figures["rate"] if "rate" in unit.keys else 1
        seconds += busy_share * figures["time"] * len(unit.wakings(scenario.seconds))
    return seconds


def _speed(result: Json, base: Json) -> float:
    return (score(result) or 0) / (score(base) or 1)


def _time_line(trial: Trial, out: Path) -> list[str]:
    own, off = run_beside_record([trial, replace(trial, rival="installed")], out)
    real = _seconds_of(off, trial.scenario) - _seconds_of(own, trial.scenario)
    estimate = _report_of(trial, out)["zswap"]["saved_seconds"]
    told = "none" if estimate is None else f"{round(estimate)} s"
    return [trial.scenario.name, trial.machine.name, f"{_speed(own, off):.2f}", f"{round(real)} s", told]


def _resized(trial: Trial, mib: int) -> Trial:
    return replace(trial, machine=Machine(f"{trial.machine.name}{mib:+}", trial.machine.keys | {"extra": str(mib)}))


def _ram_line(trial: Trial, out: Path) -> list[str]:
    """The speeds are against the run with the most RAM."""
    ram = _report_of(trial, out)["ram"]
    short, spare = (ram["short_bytes"] or 0) // _MIB, (ram["spare_bytes"] or 0) // _MIB
    if short:
        half, whole, ample = run_beside_record([_resized(trial, mib) for mib in (short // 2, short, 2 * short)], out)
        return [trial.scenario.name, f"{short} MiB more", f"{_speed(whole, ample):.2f}", f"{_speed(half, ample):.2f}"]
    if spare:
        ample, less = run_beside_record([trial, _resized(trial, -spare)], out)
        return [trial.scenario.name, f"{spare} MiB to spare", f"{_speed(less, ample):.2f}", "-"]
    return [trial.scenario.name, "none", "-", "-"]


def main(arguments: argparse.Namespace) -> int:
    names = arguments.stories or list(_MACHINES)
    if unknown := {*names, *(arguments.ram or ())} - _MACHINES.keys():
        raise BenchError(f"no story '{unknown.pop()}' to check: choose from {', '.join(_MACHINES)}")
    trials = [Trial(story.machine(_MACHINES[story.name]), story, "zswapd", 1) for story in map(find_scenario, names)]
    times = [_time_line(trial, arguments.out) for trial in trials]
    rams = [_ram_line(trial, arguments.out) for trial in trials if trial.scenario.name in (arguments.ram or names)]
    blocks = {
        "time": markdown(["Story", "Machine", "Speed against no zswap", "Time saved", "Its estimate"], times, 2),
        "ram": markdown(["Story", "Estimate", "Speed with that", "With half of it"], rams, 2),
    }
    print("\n\n".join(blocks.values()))
    if arguments.docs:
        fill_page(TOP / "docs/benchmark.md", blocks)
    return 0

# SPDX-License-Identifier: GPL-2.0-or-later
"""Turns the files of one trial into its result."""

import itertools
from pathlib import Path
from typing import Any

from .arithmetic import digits, geomean, present, ratio
from .host import Json
from .scenario import Figure, Scenario, Unit
from .traces import Sample, growth, ops_rate, phases_of, read_facts, read_loads, read_series

_SECTORS_A_MIB = 2048


def _work_of(unit: Unit, load: Json, seconds: int, stretch: int, begin: float) -> Json:
    """The figures of a unit in a scenario that names none of its own."""
    runs, length = load.get("runs", {}), seconds * stretch
    if unit.is_command:
        return {"whole": 3600 * runs["ops"] / runs["seconds"] if load.get("ok") and runs["ops"] else 0}
    if unit.is_finite:
        return {"whole": ratio(runs.get("ops"), runs.get("seconds")) or 0, "p99_usec": runs.get("p99_usec")}

    def rate(start: float, end: float) -> float:
        return ops_rate(load, begin + start * length, begin + end * length)

    late = [start for start, end in unit.wakings(seconds) if end > seconds * 2 / 3]
    is_steady = "for" not in unit.keys and late and late[0] <= seconds * 2 / 3
    return {
        "whole": runs.get("ops", 0) / length,
        "settled": rate(2 / 3, 1) if late else None,
        "drift": ratio(rate(5 / 6, 1), rate(2 / 3, 5 / 6)) if is_steady else None,
        "p99_usec": runs.get("p99_usec"),
    }


def _experience_of(unit: Unit, load: Json) -> Json:
    """What a story's user sees of a unit: operations a second, their latency in ms, and the seconds of a waking."""
    runs, wakings = load.get("runs", {}), len(phases_of(load, "run"))
    if not load.get("ok") or not runs["ops"]:
        return {}
    # A waking that ran out of time counts with the time that all of its operations would have taken.
    seconds = runs["seconds"] * max(1, unit.number("ops") * wakings / runs["ops"])
    if unit.kind == "batch":
        seconds += sum(phase["seconds"] for phase in phases_of(load, "fill"))
    is_job = unit.kind == "batch" or (unit.is_command and unit.kind != "postgres")
    return {
        "rate": runs["ops"] / runs["seconds"],
        "latency": runs["mean_usec"] / 1000,
        "time": seconds / wakings,
        "p99_usec": None if is_job else runs["p99_usec"],
    }


def _value_of(figure: Figure, units: dict[str, Json]) -> Json:
    values = [units[name].get(figure.kind) for name in figure.units]
    return {"units": list(figure.units), "kind": figure.kind, "value": None if None in values else geomean(values)}


def _guarantee_kept(unit: Unit, samples: list[Sample], room_kib: int) -> float | None:
    """The least that a unit held once it had reached its guarantee, as a share of that."""
    if "min" not in unit.keys or unit.kind not in ("service", "idle"):
        return None
    guarantee = unit.number("min") / 100 * room_kib * 1024
    shares = [held / guarantee for held in present(sample.get(f"unit_{unit.name}") for sample in samples)]
    return min(itertools.dropwhile(lambda share: share < 1, shares), default=None)


def _longest_stall(load: Json) -> int:
    """The most seconds in a row in which a load wanted a page and got none. A program's start is no stall."""
    phases = [phase for phase in phases_of(load, "fill", "run", "verify") if phase.get("name") != "start"]
    spells = (itertools.groupby(phase["ops_by_second"]) for phase in phases)
    return max((len(list(spell)) for ops, spell in itertools.chain(*spells) if ops == 0), default=0)


def _rounded(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _rounded(part) for key, part in value.items() if part is not None}
    if isinstance(value, list):
        return [_rounded(part) for part in value]
    return digits(value, 5) if isinstance(value, float) else value


def result_of(scenario: Scenario, stretch: int, folder: Path) -> Json:
    facts, loads = read_facts(folder), read_loads(folder)
    begin = facts["begin"]
    samples = [sample for sample in read_series(folder) if 0 <= sample["seconds"] - begin < scenario.seconds * stretch]
    units = {
        unit.name: _experience_of(unit, loads.get(unit.name, {}))
        if scenario.figures
        else _work_of(unit, loads.get(unit.name, {}), scenario.seconds, stretch, begin)
        for unit in scenario.units
        if unit.is_measured
    }
    figures = [_value_of(figure, units) for figure in scenario.figures]
    visitors = [loads.get(unit.name, {}) for unit in scenario.units if not unit.is_command]
    is_whole = all(load.get("ok") for load in visitors) and all(figure["value"] for figure in figures)
    kept = present(_guarantee_kept(unit, samples, facts["room_kib"]) for unit in scenario.units)
    result = {
        "kernel": facts.get("kernel"),
        "settings": facts.get("settings"),
        "kills": facts["kills"],
        "failed": not facts["kills"] and not is_whole,
        "figures": figures or None,
        "units": units,
        "stall_seconds": max(map(_longest_stall, visitors), default=0),
        "guarantee_kept": min(kept, default=None),
        "swap_written_mib": growth(samples, "write_sectors") / _SECTORS_A_MIB,
        "swap_read_mib": growth(samples, "read_sectors") / _SECTORS_A_MIB,
    }
    return dict(_rounded(result))

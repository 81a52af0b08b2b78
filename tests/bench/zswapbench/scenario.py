# SPDX-License-Identifier: GPL-2.0-or-later
"""Reads and checks a scenario. tests/bench/scenarios/README has the format."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from . import machine
from .host import BENCH, BenchError
from .keys import Keys, read_keys, read_lines
from .programs import PROGRAMS

SECONDS_MAX = 14400
SYNTHETIC_KINDS = ("service", "idle", "batch", "reader", "backup")
FIGURE_KINDS = ("rate", "latency", "time")

_POSITIVE = "[1-9][0-9]{0,8}"
_PERCENT = "100|[1-9]?[0-9]"
_SLICE_NAME = "[a-z]+(-[a-z]+)*"
_LIMITS = dict.fromkeys(("min", "low", "high", "max"), _POSITIVE) | {"swap": f"0|{_POSITIVE}"}
_SLICE_PATTERNS = _LIMITS | {"oomd": _POSITIVE}
_UNIT_PATTERNS = {
    **dict.fromkeys(("size", "hot", "for", "every", "rate", "ops", "rows", "memory"), _POSITIVE),
    **_LIMITS,
    "pages": f"python|perl|{_PERCENT}",
    "start": f"0|{_POSITIVE}",
    "wake": f"never|{_POSITIVE}",
    "write": _PERCENT,
    "skew": "0|1",
    "work": f"0|{_POSITIVE}",
    "then": f"{_POSITIVE}@{_POSITIVE}",
    "in": _SLICE_NAME,
    "reclaim": "cold|none",
    "writeback": "off|protect",
}


@dataclass(frozen=True)
class Unit:
    """A unit of a scenario, or a slice."""

    kind: str
    name: str
    keys: Keys

    def number(self, key: str, default: int = 0) -> int:
        return int(self.keys.get(key, default))

    @property
    def text(self) -> str:
        return " ".join([self.name, *(f"{key}={value}" for key, value in self.keys.items())])

    @property
    def is_command(self) -> bool:
        return self.kind in PROGRAMS and PROGRAMS[self.kind].is_command

    @property
    def is_measured(self) -> bool:
        return self.kind not in ("idle", "backup", "tar") and self.keys.get("wake") != "never"

    @property
    def is_finite(self) -> bool:
        """It has a fixed amount of work, and ends when that is done."""
        return self.is_measured and (self.is_command or "ops" in self.keys) and "every" not in self.keys

    @property
    def uses_heap_pages(self) -> bool:
        return self.kind in ("service", "idle", "batch") and not self.keys.get("pages", "python").isdigit()

    def wakings(self, seconds: int) -> list[tuple[int, int]]:
        """When it wakes and when it goes back to sleep, in a scenario of that length."""
        if self.keys.get("wake") == "never":
            return []
        times = range(self.number("wake", self.number("start")), seconds, self.number("every", seconds))
        return [(at, min(at + self.number("for", seconds), seconds)) for at in times]


@dataclass(frozen=True)
class Figure:
    """What a story's user cares about. With several units it is the geometric mean of theirs."""

    units: tuple[str, ...]
    kind: str


@dataclass
class Scenario:
    name: str
    seconds: int = 0
    own_machine: Keys | None = None
    needs: Keys = field(default_factory=dict)
    slices: list[Unit] = field(default_factory=list)
    units: list[Unit] = field(default_factory=list)
    figures: list[Figure] = field(default_factory=list)

    def machine(self, name: str | None = None) -> machine.Machine:
        """The name "own" stands for the scenario's machine. With no name it is the usual one."""
        name = name or ("own" if self.own_machine is not None else "debian13" if self.figures else "nvme")
        keys = (self.own_machine or {}) if name == "own" else machine.keys_of_machine(name)
        return machine.Machine(name, keys | self.needs)


def _read_unit(where: str, scenario: Scenario, words: list[str]) -> Unit:
    kind, name, *rest = words if len(words) > 1 else [words[0], ""]
    if not re.fullmatch("[a-z][a-z0-9]*", name):
        raise BenchError(f"{where}: give the {kind} a name of small letters and digits")
    if any(unit.name == name for unit in scenario.units):
        raise BenchError(f"{where}: two units are named {name}: rename one")
    unit = Unit(kind, name, read_keys(where, _UNIT_PATTERNS, rest))
    if "size" not in unit.keys:
        raise BenchError(f"{where}: {name} needs size=, in percent of the free RAM")
    if unit.number("hot") > unit.number("size"):
        raise BenchError(f"{where}: hot= is more than size=: lower it")
    if "every" in unit.keys and not 0 < unit.number("for") < unit.number("every"):
        raise BenchError(f"{where}: every= needs a shorter for=")
    if "in" in unit.keys and all(known.name != unit.keys["in"] for known in scenario.slices):
        raise BenchError(f"{where}: add a line 'slice {unit.keys['in']}' before this one")
    if kind == "postgres" and unit.number("ops") < 4:
        raise BenchError(f"{where}: {name} needs ops=, with a transaction at least for each of its four clients")
    return unit


def _read_slice(where: str, words: list[str]) -> Unit:
    if not words or not re.fullmatch(_SLICE_NAME, words[0]):
        raise BenchError(f"{where}: give the slice a name of small letters, such as outer or outer-inner")
    return Unit("slice", words[0], read_keys(where, _SLICE_PATTERNS, words[1:]))


def _read_figure(where: str, scenario: Scenario, words: list[str]) -> Figure:
    if len(words) != 2 or words[1] not in FIGURE_KINDS:
        raise BenchError(f"{where}: write it like 'figure db latency', with one of: {' '.join(FIGURE_KINDS)}")
    figure = Figure(tuple(words[0].split(",")), words[1])
    for name in figure.units:
        if not any(unit.name == name and unit.is_measured for unit in scenario.units):
            raise BenchError(f"{where}: no unit '{name}' whose work is measured comes before this line: add one")
    return figure


def read_scenario(path: Path) -> Scenario:
    scenario = Scenario(path.name)
    for where, words in read_lines(path):
        word, *rest = words
        if word == "seconds":
            scenario.seconds = int(rest[0]) if re.fullmatch(_POSITIVE, " ".join(rest)) else 0
        elif word == "machine":
            scenario.own_machine = read_keys(where, machine.PATTERNS, rest)
        elif word == "needs":
            scenario.needs = read_keys(where, machine.PATTERNS, rest)
        elif word == "slice":
            scenario.slices.append(_read_slice(where, rest))
        elif word == "figure":
            scenario.figures.append(_read_figure(where, scenario, rest))
        elif word in SYNTHETIC_KINDS or word in PROGRAMS:
            scenario.units.append(_read_unit(where, scenario, words))
        else:
            raise BenchError(f"{where}: unknown word '{word}'; tests/bench/scenarios/README has the format")
    if not 0 < scenario.seconds <= SECONDS_MAX:
        raise BenchError(f"{path} needs a line such as 'seconds 180', up to {SECONDS_MAX}")
    if not any(unit.is_measured for unit in scenario.units):
        raise BenchError(f"{path} has no unit whose work is measured: add a service")
    return scenario


def find_scenario(name: str) -> Scenario:
    for path in BENCH / "stories" / name, BENCH / "scenarios" / name, Path(name):
        if path.is_file():
            return read_scenario(path)
    raise BenchError(f"no scenario '{name}': give a name from tests/bench/stories or tests/bench/scenarios, or a path")

# SPDX-License-Identifier: GPL-2.0-or-later
"""Runs a scenario in the simulator of tests/sim, where it takes milliseconds."""

import re
import subprocess
from pathlib import Path

from .host import BenchError, Json
from .plan import Trial
from .programs import PROGRAMS
from .scenario import Scenario, Unit

_PAGE = 4096

# The kernel keeps this much of a guest's RAM out of MemTotal. model.c gives the loads a fixed share of the rest.
_RESERVED_MIB = 34
_USABLE = 0.86

# These count instructions: for an operation on a page that is in RAM, for its trip through the pool, and for the
# kernel's part in a request to the disk.
_TOUCH = 21_000
_POOL = 70_000
_REQUEST = 25_000

# The pages from both heaps compress about this well with lzo, in a guest.
_HEAP_RATIO = 4.1

_KNOWN_KEYS = {"size", "hot", "pages", "start", "wake", "for", "every", "rate"}
_JOBS_MAX = 8


def what_it_lacks(trial: Trial) -> str | None:
    """Names something in the trial that the model knows nothing of."""
    scenario, machine = trial.scenario, trial.machine
    lacks = [f"the program {unit.kind}" for unit in scenario.units if unit.kind in PROGRAMS]
    lacks += [f"{key}=" for unit in scenario.units for key in unit.keys if key not in _KNOWN_KEYS]
    lacks += ["huge pages"] * (machine["thp"] != "never") + ["several CPUs"] * (machine["cpus"] != "1")
    lacks += [f"over {_JOBS_MAX} units"] * (len(scenario.units) > _JOBS_MAX)
    lacks += [f"the rival {trial.rival}"] * (not re.fullmatch("off|stock|zswapd|[0-9]+", trial.setting))
    return lacks[0] if lacks else None


def _job(unit: Unit) -> str:
    pages = unit.keys.get("pages", "python")
    # The pool's allocator and the compressor's own bytes add about 4% of a page.
    ratio = 100 / (int(pages) + 4) if pages.isdigit() else _HEAP_RATIO
    return f"job,{unit.kind in ('reader', 'backup'):d},{ratio},{unit.number('rate')}"


def _timetable(scenario: Scenario, pages_a_percent: float) -> list[tuple[int, str]]:
    steps = []
    for job, unit in enumerate(scenario.units):
        hot = unit.number("hot", unit.number("size")) if unit.is_measured else 0
        cold = 0 if unit.kind == "reader" else unit.number("size") - hot
        fill = f"fill,{job},{hot * pages_a_percent},{cold * pages_a_percent}"
        comes_and_goes = unit.kind in ("batch", "backup")
        if not comes_and_goes:
            steps.append((unit.number("start"), fill))
        for start, end in unit.wakings(scenario.seconds):
            if comes_and_goes:
                steps += [(start, fill), (end, f"free,{job}")]
            if unit.is_measured:
                steps += [(start, f"run,{job},1"), (end, f"run,{job},0")]
    return sorted((step for step in steps if step[0] < scenario.seconds), key=lambda step: step[0])


def simulate(trial: Trial, program: Path) -> Json:
    """Returns a result like a guest's, with the work of the whole run alone."""
    if lack := what_it_lacks(trial):
        raise BenchError(f"the simulator cannot run {trial.scenario.name}, since it lacks {lack}: use tests/bench/run")
    scenario, machine, disk = trial.scenario, trial.machine, trial.machine.slowed_disk
    ram = (machine.number("mem") - _RESERVED_MIB) * 2**20
    instruction, stretch = 2 ** machine.number("shift") / 1e9, machine.number("stretch")
    request = disk.latency_usec / 1e6 + max(1 / disk.iops, _PAGE / disk.bps) + _REQUEST * instruction
    stream = min(disk.bps / _PAGE, 1 / (_REQUEST * instruction))
    limit = {"off": "0", "stock": "20", "zswapd": "-1"}.get(trial.setting, trial.setting)
    speeds = f"{_TOUCH * instruction},{_POOL * instruction},{request},{stream}"
    steps = [f"machine,{ram},1,{speeds},{machine['guest'] == 'old':d},{limit}", *map(_job, scenario.units)]
    now = 0
    for at, step in _timetable(scenario, _USABLE * ram / _PAGE / 100):
        steps += [f"wait,{(at - now) * stretch}", step]
        now = at
    steps.append(f"wait,{(scenario.seconds - now) * stretch}")
    counts = subprocess.run([program, *steps], stdout=subprocess.PIPE, text=True, check=True).stdout.split()
    units = {
        unit.name: {"whole": int(count) / (scenario.seconds * stretch)}
        for unit, count in zip(scenario.units, counts, strict=True)
        if unit.is_measured
    }
    return {"machine": machine.name, "scenario": scenario.name, "rival": trial.rival, "units": units}

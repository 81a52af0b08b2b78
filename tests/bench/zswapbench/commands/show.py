# SPDX-License-Identifier: GPL-2.0-or-later
"""Prints one trial of a benchmark or a search over time, with zswapd's log in between.

limit, S   max_pool_percent and the shrinker
psi        the percentage of the time that some task waited for memory
In MiB     pool, stored (before compression), free, and file (the page cache)
A second   pages in and out of zswap (zin, zout), written back (zwb), in and out of swap (din, dout), and read
           again from files (refault)
Each unit has two columns: its memory in MiB, and its operations a second.
"""

import argparse
import itertools
from collections.abc import Iterable
from pathlib import Path

from .. import options
from ..host import BenchError, Json
from ..traces import Sample, growth, ops_rate, read_facts, read_loads, read_log, read_series

_LEVELS = {"pool": "pool_kib", "stored": "stored_kib", "free": "free_kib", "file": "file_kib"}
_RATES = {
    "zin": "zswpin",
    "zout": "zswpout",
    "zwb": "zswpwb",
    "din": "pswpin",
    "dout": "pswpout",
    "refault": "file_refaults",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="TRIAL-FOLDER", type=Path, help="one under trials/ in a run's output")
    parser.add_argument(
        "step", metavar="SECONDS", type=options.positive, nargs="?", default=9, help="between lines (9)"
    )


def _line(cells: Iterable[str | float]) -> str:
    return " ".join(f"{cell if isinstance(cell, str) else round(cell):>7}" for cell in cells)


def _figures(pair: list[Sample], units: list[str], loads: dict[str, Json]) -> list[str | float]:
    before, now = pair
    seconds = growth(pair, "seconds")
    cells: list[str | float] = [now.get("limit", "-"), now.get("shrinker", "-")]
    cells += [now[column] / 1024 for column in _LEVELS.values()]
    cells += [growth(pair, column) / seconds for column in _RATES.values()]
    cells.append(growth(pair, "stall_usec") / 10_000 / seconds)
    for unit in units:
        cells += [now.get(f"unit_{unit}", 0) / 2**20, ops_rate(loads.get(unit, {}), before["seconds"], now["seconds"])]
    return cells


def main(arguments: argparse.Namespace) -> int:
    folder = arguments.folder
    if not (folder / "series.tsv").is_file():
        raise BenchError(f"{folder} is no trial: give a folder under trials/ in the benchmark's output")
    begin, loads = read_facts(folder)["begin"], read_loads(folder)
    samples = [sample for sample in read_series(folder) if sample["seconds"] >= begin]
    units = list(dict.fromkeys(name[5:] for sample in samples for name in sample if name.startswith("unit_")))
    steps = itertools.groupby(samples, lambda sample: int((sample["seconds"] - begin) // arguments.step))
    lines = [
        (now["seconds"], _line([now["seconds"] - begin, *_figures([before, now], units, loads)]))
        for before, now in itertools.pairwise(next(step) for _, step in steps)
    ]
    lines += [(at, f"** {at - begin:.1f} {text}") for at, text in read_log(folder)]
    print(_line(["time", "limit", "S", *_LEVELS, *_RATES, "psi", *(cell for unit in units for cell in (unit, "ops"))]))
    print("\n".join(line for _, line in sorted(lines)))
    return 0

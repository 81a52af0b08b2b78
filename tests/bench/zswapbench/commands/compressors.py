# SPDX-License-Identifier: GPL-2.0-or-later
"""Runs compressor = auto against fixed compressors, and prints the table of docs/compressor.md.

Each load starts once from lzo and once from zstd. A guest takes about half an hour of one core.
"""

import argparse
from pathlib import Path

from .. import options
from ..arithmetic import median, percent, ratio, times
from ..compare import Row, rows_of, score
from ..guests import run_trials
from ..plan import combine
from ..scenario import find_scenario
from ..tables import markdown
from ..traces import growth, read_log, read_series

# For each guest, a machine with a fast disk and one with a slow disk.
_MACHINES = {"main": ("nvme", "own"), "old": ("old", "old-cloud"), "new": ("new", "new-cloud")}
_AUTO = ["60-lzo-auto", "60-zstd-auto"]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("guests", metavar="main|old|new", nargs="*")
    options.add_out(parser, "compressors")


def _best_fixed(row: Row, figure: str) -> str:
    fixed = [rival for rival in row.cells if rival not in _AUTO]
    return max(fixed, key=lambda rival: score(row[rival].results[0], figure) or 0)


def _against_fixed(row: Row, figure: str) -> str:
    best = score(row[_best_fixed(row, figure)].results[0], figure)
    return ", ".join(times(ratio(score(row[rival].results[0], figure), best)) for rival in _AUTO)


def table_line(row: Row) -> list[str]:
    """Each column is against the fixed compressor that is best in it."""
    result = row[_AUTO[0]].results[0]
    is_steady = len(result.get("units", {})) == 1
    return [
        row.scenario,
        ".".join(result["depends"]["kernel"].split(".")[:2]),
        _best_fixed(row, "second_minute" if is_steady else "whole").removeprefix("60-"),
        _against_fixed(row, "second_minute") if is_steady else "",
        _against_fixed(row, "whole"),
    ]


def share_in_trials(folder: Path) -> float:
    """How much of the run went on trying another compressor."""
    seconds = since = 0.0
    for at, text in read_log(folder):
        if "is being tried" in text:
            since = at
        elif "trial of a compressor is over" in text:
            seconds += at - since
    return seconds / growth(read_series(folder), "seconds")


def main(arguments: argparse.Namespace) -> int:
    if not set(arguments.guests) <= set(_MACHINES):
        raise argparse.ArgumentError(None, "a guest is main, old or new")
    trials = []
    for scenario in map(find_scenario, ("roomy", "redis-long", "tight", "swing")):
        is_slow = scenario.own_machine is not None
        rivals = ["60-lz4", *(["60-lzo", "60-zstd"] if is_slow else []), *_AUTO]
        for guest in arguments.guests or _MACHINES:
            trials += combine(scenario.machine(_MACHINES[guest][is_slow]), scenario, rivals, 1)
    rows = rows_of(run_trials(trials, arguments.out))
    print(markdown(["Load", "Linux", "Best fixed", "Second minute", "Whole run"], map(table_line, rows), 3))
    shares = [share_in_trials(folder) for folder in arguments.out.glob("trials/*-auto.1")]
    print(f"\nTrials took {percent(median(shares))} of a run, and at most {percent(max(shares, default=None))}.")
    return 0

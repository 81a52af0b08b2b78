# SPDX-License-Identifier: GPL-2.0-or-later
"""Holds zswapd to the ratios to stock zswap that tests/bench/ratchet.tsv records.

A scenario fails on a kill that its record and stock are free of. It also fails if its work falls, or its p99 rises,
by more than the recorded spread in each of eight runs. With no scenario, it runs all that are recorded.

zswapd is compared with the runs of stock that the record was made from. If it fails, and the kernel or the rig has
changed since then, stock runs again, and the verdict is taken from those runs.
"""

import argparse
import time

from .. import options, record
from ..arithmetic import times
from ..compare import Row, rows_of
from ..guests import run_trials
from ..host import BenchError, Json
from ..plan import combine, product_digest
from ..ratchet import Mark, drops, mark_of, new_harms, read_marks, write_marks
from ..scenario import find_scenario
from ..verdicts import Verdict, print_verdicts

_RECORDED_RUNS = 3

# With fewer, a scenario whose three recorded runs were all lucky would too often fail by chance.
_MOST_RUNS = 8

# A daemon that does nothing passes wherever zswapd loses or draws. So each share has all that gain this much.
_CLEAR_GAIN = 2


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("scenarios", metavar="SCENARIO", nargs="*")
    parser.add_argument(
        "--share",
        metavar="N",
        type=options.positive,
        default=1,
        help="run the clear gains, and one in N of the others, which change with zswapd's source",
    )
    parser.add_argument("--record", action="store_true", help="run each three times, and record those that do not fail")
    parser.add_argument("--lower", action="store_true", help="with --record: also record a drop, or a new kill")
    options.add_config(parser)
    options.add_out(parser, "ratchet")


def choose_share(marks: dict[str, Mark], share: int, turn: int) -> list[str]:
    return [
        name
        for i, (name, mark) in enumerate(marks.items())
        if (i + turn) % share == 0 or mark.least_work >= _CLEAR_GAIN
    ]


def _run(runs: dict[str, int], renewed: set[str], arguments: argparse.Namespace) -> list[Json]:
    """Stock runs again only for the renewed scenarios, because its figures vary by chance from run to run."""
    trials = []
    known: dict[str, Json] = {}
    for name, count in runs.items():
        scenario = find_scenario(name)
        stock = combine(scenario.machine(), scenario, ["stock"], _RECORDED_RUNS)
        known |= record.look_up(stock, keep_rivals=name not in renewed)
        trials += stock + combine(scenario.machine(), scenario, ["zswapd"], count, config=arguments.config or "")
    return run_trials(trials, arguments.out, known)


def _judge(row: Row, mark: Mark | None) -> Verdict:
    remark = f"{times(row.work().value)} of stock's work, p99 {times(row.p99().value)}"
    if mark is None:
        return Verdict(row.scenario, [], remark)
    remark += f"; the record has {times(mark.work)} and {times(mark.p99)}"
    return Verdict(row.scenario, new_harms(row, mark) + drops(row, mark), remark)


def _run_until_sure(names: list[str], marks: dict[str, Mark], arguments: argparse.Namespace) -> list[Json]:
    runs = dict.fromkeys(names, _RECORDED_RUNS if arguments.record else 1)
    renewed = set(names if arguments.record else ())
    while True:
        results = _run(runs, renewed, arguments)
        rows = rows_of(results)
        # A trial that failed would run again, and could hide its failure.
        if any(row["zswapd"].failed for row in rows):
            return results
        rows = [row for row in rows if row.scenario in marks]
        doubtful = [row.scenario for row in rows if drops(row, marks[row.scenario]) and runs[row.scenario] < _MOST_RUNS]
        failing = {row.scenario for row in rows if _judge(row, marks[row.scenario]).faults}
        if doubtful:
            runs.update({name: runs[name] + 1 for name in doubtful})
        elif failing - renewed:
            renewed |= failing
        else:
            return results


def main(arguments: argparse.Namespace) -> int:
    started, marks = time.monotonic(), read_marks()
    names = arguments.scenarios or choose_share(marks, arguments.share, int(product_digest(), 16))
    if arguments.record and arguments.config is not None:
        raise argparse.ArgumentError(None, "the record is of the default configuration: leave --config out")
    for name in names:
        if name not in marks and (not arguments.record or "/" in name):
            raise BenchError(f"{name} has no record: put it in tests/bench/scenarios, and name it after --record")

    results = _run_until_sure(names, marks, arguments)
    rows = rows_of(results)
    verdicts = [_judge(row, None if arguments.lower and arguments.record else marks.get(row.scenario)) for row in rows]
    if arguments.record:
        passed = {row.scenario: mark_of(row) for row, verdict in zip(rows, verdicts, strict=True) if not verdict.faults}
        write_marks(marks | passed)
        record.add_to_record([result for result in results if result["rival"] == "stock"])
    return print_verdicts("ratchet", verdicts, time.monotonic() - started)

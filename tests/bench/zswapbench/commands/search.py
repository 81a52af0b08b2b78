# SPDX-License-Identifier: GPL-2.0-or-later
"""Looks for loads where zswapd does harm or loses.

From each seed it makes up a machine and a few cgroups, and runs them with no zswap, with stock zswap and under
zswapd. A seed fails if zswapd has a kill, a stall or a broken guarantee that either of the others is free of, or
does less than 0.95 of stock's work. Trials vary by several percent, so a seed that loses by less than a fifth runs
five times, and the medians decide. tests/bench/show prints a trial.
"""

import argparse
import re
import time

from .. import options
from ..arithmetic import present, times
from ..compare import Row, rows_of
from ..guests import run_trials
from ..invent import invent
from ..plan import combine
from ..scenario import Scenario, find_scenario, read_scenario
from ..verdicts import Verdict, print_verdicts

_LOSS = 0.95
_CLEAR_LOSS = 0.8


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("operands", metavar="SEED|FIRST-LAST|SCENARIO", nargs="*")
    flags = {
        "--harms": "judge no speed, and run the other two only where something went wrong under zswapd",
        "--small": "make up machines of under 200 MiB, with no limits but those on a unit's memory",
        "--quick": "add a fixed small seed, and a scenario with limits and a guarantee",
        "--cold": "the machine is quiet for five minutes first, and its services have reclaim = cold",
        "--print": "print the seeds' scenarios and run nothing; keep a failing one in tests/bench/scenarios",
    }
    for flag, text in flags.items():
        parser.add_argument(flag, action="store_true", help=text)
    options.add_config(parser)
    options.add_out(parser, "search")


def _lowest_ratio(row: Row) -> float:
    return min(present([row.work().value, row.settled().value]), default=1)


def judge(row: Row, *, harms_only: bool) -> Verdict:
    faults, remarks = row.harms(), []
    if not harms_only and _lowest_ratio(row) < _LOSS:
        faults.append("a loss")
    if "stock" not in row.cells:
        remarks.append("no kill and no stall")
    elif row["stock"].whole.median == row["zswapd"].whole.median == 1:
        remarks.append("too little work to compare")
    else:
        work, settled, p99 = (times(each.value) for each in (row.work(), row.settled(), row.p99()))
        remarks.append(f"{work} of stock's work, {settled} settled, p99 {p99}")
    for rival in "off", "stock":
        if row[rival].failed:
            (remarks if harms_only else faults).append(f"{rival} did not reach its end")
        if row[rival].killed:
            remarks.append(f"{rival} had a kill")
        if row[rival].broke_guarantee:
            remarks.append(f"{rival} broke a guarantee")
    return Verdict(row.scenario, faults, "; ".join(remarks))


def _search(scenarios: list[Scenario], arguments: argparse.Namespace) -> list[Row]:
    config = arguments.config or ""
    first = ["zswapd"] if arguments.harms else ["off", "stock", "zswapd"]
    trials = [trial for each in scenarios for trial in combine(each.machine(), each, first, 1, config=config)]
    rows = rows_of(run_trials(trials, arguments.out))
    if arguments.harms:
        doubtful, rivals, repeats = [row.scenario for row in rows if row["zswapd"].is_in_trouble], ["off", "stock"], 1
    else:
        doubtful = [row.scenario for row in rows if _CLEAR_LOSS < _lowest_ratio(row) < _LOSS]
        rivals, repeats = ["stock", "zswapd"], 5
    for each in scenarios:
        if each.name in doubtful:
            trials += combine(each.machine(), each, rivals, repeats, config=config)
    return rows_of(run_trials(trials, arguments.out)) if doubtful else rows


def main(arguments: argparse.Namespace) -> int:
    seeds: list[int] = []
    scenarios = []
    for operand in arguments.operands + (["19", "containers"] if arguments.quick else []):
        ends = operand.split("-")
        if not re.fullmatch("[0-9]+(-[0-9]+)?", operand):
            scenarios.append(find_scenario(operand))
        elif max(map(len, ends)) > 7:
            raise argparse.ArgumentError(None, "a seed has at most 7 digits")
        else:
            seeds += range(int(ends[0]), int(ends[-1]) + 1)
    if not seeds and not scenarios:
        raise argparse.ArgumentError(None, "give a seed, a rising range such as 1-30, or a scenario")

    for seed in seeds:
        text = invent(seed, small=arguments.small or arguments.quick, cold=arguments.cold)
        if arguments.print:
            print(text, end="")
            continue
        path = arguments.out / f"seed-{seed}"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
        scenarios.append(read_scenario(path))
    if arguments.print:
        return 0
    started = time.monotonic()
    verdicts = [judge(row, harms_only=arguments.harms) for row in _search(scenarios, arguments)]
    return print_verdicts("search", verdicts, time.monotonic() - started)

# SPDX-License-Identifier: GPL-2.0-or-later
"""Runs zswapd against its rivals in throwaway guests, and reports. docs/benchmark.md has the method.

A scenario is a name in tests/bench/stories or tests/bench/scenarios, or a path. With none, it runs all of
tests/bench/grid, which the lists and --repeats then narrow. Lists are separated by commas.

A trial is not run again if this host or docs/benchmark.jsonl has its result, so after a change to zswapd only
its own trials run. tests/bench/show prints a trial over time.

The rivals:
  installed     the machine as its distribution installs it
  off, stock    no zswap, and zswap switched on and left alone
  tuned         the fixed setting that does best over the stories
  zram, pop     zram as large as RAM, and the same as Pop!_OS tunes it
  zswapd        with its default configuration; "module" is the same with zswapmon
  50, 50S       a fixed limit, and the same with the shrinker; also 50-lz4, 50S-zstd or 50-lz4-zsmalloc
  75-lzo-auto   such a limit under zswapd, which starts from lzo and chooses the compressor
"""

import argparse

from .. import options, record
from ..grid import grid_trials
from ..guests import run_trials
from ..host import BenchError
from ..plan import Trial, combine
from ..scenario import find_scenario
from .report import print_report


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("scenarios", metavar="SCENARIO", nargs="*")
    parser.add_argument("--machines", metavar="LIST", type=options.names, help="from tests/bench/machines")
    parser.add_argument("--rivals", metavar="LIST", type=options.names, help="(stock,zswapd)")
    parser.add_argument("--repeats", metavar="N", type=options.positive, help="(1)")
    parser.add_argument(
        "--quick", action="store_true", help="run zswapd once, and of the grid only the stories with up to 1 GiB"
    )
    parser.add_argument(
        "--keep-rivals",
        action="store_true",
        help="take the rivals' recorded results even if the kernel, a package or the rig has changed since",
    )
    parser.add_argument(
        "--clock",
        choices=("virtual", "real"),
        default="virtual",
        help="real is for a host with KVM: QEMU throttles the disks to the real figures, without their latency",
    )
    options.add_config(parser)
    options.add_out(parser, "bench")


def plan(arguments: argparse.Namespace) -> list[Trial]:
    settings = {"config": arguments.config or "", "clock": arguments.clock}
    trials = []
    for scenario in map(find_scenario, arguments.scenarios):
        for machine in map(scenario.machine, arguments.machines or [None]):
            rivals = arguments.rivals or ["stock", "zswapd"]
            trials += combine(machine, scenario, rivals, arguments.repeats or 1, **settings)
    trials = trials or [
        trial
        for trial in grid_trials(**settings)
        if trial.machine.name in (arguments.machines or [trial.machine.name])
        and trial.rival in (arguments.rivals or [trial.rival])
        and trial.repeat <= (arguments.repeats or trial.repeat)
        and (not arguments.quick or (trial.scenario.figures and trial.machine.number("mem") <= 1024))
    ]
    if not trials:
        raise BenchError("tests/bench/grid has no such trial: name a scenario to run others")
    return [trial for trial in trials if not (arguments.quick and trial.runs_zswapd and trial.repeat > 1)]


def main(arguments: argparse.Namespace) -> int:
    trials = plan(arguments)
    results = run_trials(trials, arguments.out, record.look_up(trials, keep_rivals=arguments.keep_rivals))
    print_report(results, arguments.out)
    if any(result["failed"] for result in results):
        raise BenchError(f"some trials did not reach their end: see {arguments.out}/guests.log")
    return 0

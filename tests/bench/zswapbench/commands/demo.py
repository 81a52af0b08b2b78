# SPDX-License-Identifier: GPL-2.0-or-later
"""Runs one story on stock zswap and under zswapd, and tells it to a new user. tools/demo starts this."""

import argparse

from .. import record
from ..arithmetic import digits, percent, short
from ..compare import Cell, Ratio, rows_of
from ..guests import run_trials
from ..host import TOP, BenchError
from ..plan import combine
from ..scenario import find_scenario
from ..tables import show_figures
from ..traces import read_facts, read_log

_STORY, _MACHINE = "heap", "debian13"
_OUT = TOP / "build-guest/demo"


def add_arguments(_: argparse.ArgumentParser) -> None:
    """The demo has no options."""


def _describe(name: str, cell: Cell) -> str:
    written = short(cell.results[0]["swap_written_mib"])
    return f"{name:13} {show_figures(cell):>14} {short((cell.p99.median or 0) / 1000):>9} ms {written:>13} MiB"


def conclusion(speed: Ratio) -> str:
    if speed.spread is not None and not (speed.is_above or speed.is_below):
        return f"The two are level: they differ by less than the {percent(speed.spread)} by which runs vary."
    return f"Under zswapd the service answered {digits(speed.value or 0, 2):g} times as many requests a second."


def main(_: argparse.Namespace) -> int:
    story = find_scenario(_STORY)
    trials = combine(story.machine(_MACHINE), story, ["stock", "zswapd"], 1)
    (row,) = rows_of(run_trials(trials, _OUT))
    if not all(cell.ended_well for cell in row.cells.values()):
        raise BenchError(f"the story did not reach its end: see {_OUT}/guests.log")
    folder = _OUT / "trials" / trials[1].name
    facts = read_facts(folder)

    print(f"\n== The story\n\nDebian 13 runs Linux {facts['kernel']} with {trials[1].machine['mem']} MiB of RAM.")
    print("A Java service, whose heap is somewhat larger than RAM, loads its data and then answers requests.")
    print("\n== What zswapd did\n")
    for at, text in read_log(folder):
        if at >= facts["begin"]:
            print(f"{at - facts['begin']:5.0f} s  {text.partition(' (')[0]}")
    print(f"\n== zswapctl status, once the service had ended\n\n{(folder / 'status').read_text()}")
    print(f"== Result\n\n{'':13} {'requests':>14} {'p99':>12} {'written to swap':>17}")
    print(_describe("stock zswap", row["stock"]), _describe("zswapd", row["zswapd"]), sep="\n")
    spreads = [each.work().spread for each in rows_of(record.read_results()) if each.place == row.place]
    print(f"\n{conclusion(Ratio(row.work().value, spreads[0] if spreads else None))}")
    print("This is one story of eight. docs/benchmark.md has the others, and those that zswapd loses.")
    return 0

# SPDX-License-Identifier: GPL-2.0-or-later
"""The ratios to stock that zswapd has reached, and whether a run has fallen behind them."""

from dataclasses import dataclass
from pathlib import Path

from .arithmetic import digits, present, ratio, times
from .compare import Row, score, worst_p99
from .host import BENCH, BenchError
from .keys import read_lines

MARKS = BENCH / "ratchet.tsv"

# Three repeats can agree more closely than two builds of the same policy do, so no margin is narrower than these.
_WORK_MARGIN = 0.05
_P99_MARGIN = 0.25

_HEADER = """\
# What zswapd has reached, as ratios to stock zswap. tests/bench/ratchet --record writes this file.
# A spread is that of both rivals' repeats together, as a share. "killed" is 1 if zswapd had a kill.
# p99 is 0 where a rival did no operation.
# scenario\twork\tspread\tp99\tspread\tkilled
"""


@dataclass(frozen=True)
class Mark:
    work: float
    work_spread: float
    p99: float
    p99_spread: float
    killed: bool

    @property
    def least_work(self) -> float:
        return self.work / (1 + max(self.work_spread, _WORK_MARGIN))

    @property
    def most_p99(self) -> float:
        return self.p99 * (1 + max(self.p99_spread, _P99_MARGIN))


def mark_of(row: Row) -> Mark:
    work, p99 = row.work(), row.p99()
    if row["zswapd"].failed or not work.value:
        raise BenchError(f"{row.scenario} did not reach its end, so it has nothing to record: mend that first")
    p99_spread = p99.spread if p99.value else 0
    return Mark(work.value, work.spread or 0, p99.value or 0, p99_spread or 0, row["zswapd"].killed)


def new_harms(row: Row, mark: Mark) -> list[str]:
    """One run is enough to show these."""
    ours = row["zswapd"]
    harms = ["the trial did not reach its end"] if ours.failed else []
    return harms + (["a new kill"] if ours.killed and not mark.killed and not row["stock"].killed else [])


def drops(row: Row, mark: Mark) -> list[str]:
    """zswapd's best run counts, so a drop is one that every run shows."""
    ours, stock = row["zswapd"].results, row["stock"]
    work = ratio(max(present(map(score, ours)), default=None), stock.whole.median) or 0
    p99 = ratio(min(present(map(worst_p99, ours)), default=None), stock.p99.median)
    faults = []
    if work < mark.least_work:
        faults.append(f"the work fell to {times(work)} of stock's, and must be {times(mark.least_work)}")
    if mark.p99 and p99 and p99 > mark.most_p99:
        faults.append(f"p99 rose to {times(p99)} times stock's, and may be {times(mark.most_p99)}")
    return faults


def read_marks(path: Path = MARKS) -> dict[str, Mark]:
    marks = {}
    for where, (name, *words) in read_lines(path):
        try:
            work, work_spread, p99, p99_spread, killed = map(float, words)
        except ValueError:
            raise BenchError(f"{where} needs a scenario and five numbers: restore that line") from None
        marks[name] = Mark(work, work_spread, p99, p99_spread, bool(killed))
    return marks


def write_marks(marks: dict[str, Mark], path: Path = MARKS) -> None:
    lines = []
    for name, mark in sorted(marks.items()):
        figures = mark.work, mark.work_spread, mark.p99, mark.p99_spread, int(mark.killed)
        lines.append("\t".join([name, *(f"{digits(figure, 3):g}" for figure in figures)]) + "\n")
    path.write_text(_HEADER + "".join(lines))

# SPDX-License-Identifier: GPL-2.0-or-later
"""What the ratchet lets pass."""

import argparse
from types import SimpleNamespace

import pytest
from made_up import results_of, row_of

from zswapbench.commands import ratchet as command
from zswapbench.commands.ratchet import choose_share
from zswapbench.host import BENCH
from zswapbench.ratchet import Mark, drops, mark_of, new_harms, read_marks, write_marks

STOCK = results_of("stock", 100, 100, 100)
MARK = Mark(work=2, work_spread=0.25, p99=3, p99_spread=0, killed=False)


@pytest.mark.parametrize(
    ("works", "p99_usec", "count"),
    [((161,), 3700, 0), ((159,), 3000, 1), ((100, 100, 161), 3000, 0), ((200,), 3800, 1), ((100,), 108_000, 2)],
)
def test_a_drop_is_beyond_the_spread_in_every_run(works, p99_usec, count):
    assert len(drops(row_of(STOCK, results_of("zswapd", *works, p99_usec=p99_usec)), MARK)) == count


@pytest.mark.parametrize(
    ("ours", "stock_today", "status", "stock_runs_again"),
    [(200, 200, 0, False), (100, 50, 0, True), (100, 100, 1, True)],
    ids=["stock is lucky today", "the kernel has slowed both", "zswapd has slowed"],
)
def test_a_drop_shows_against_stock_as_recorded_and_as_it_is(monkeypatch, ours, stock_today, status, stock_runs_again):
    new_runs = []

    def run_trials(trials, _out, known):
        new_runs.append(not known)
        stock = results_of("stock", *[100 if known else stock_today] * 3, scenario="cache")
        return stock + results_of("zswapd", *[ours for trial in trials if trial.runs_zswapd], scenario="cache")

    def look_up_after_a_new_kernel(trials, *, keep_rivals=False):
        return {trial.name: {} for trial in trials if keep_rivals}

    monkeypatch.setattr(command, "run_trials", run_trials)
    monkeypatch.setattr(command, "record", SimpleNamespace(look_up=look_up_after_a_new_kernel))
    monkeypatch.setattr(command, "read_marks", lambda: {"cache": MARK})
    parser = argparse.ArgumentParser()
    command.add_arguments(parser)
    assert command.main(parser.parse_args(["cache"])) == status
    assert any(new_runs) == stock_runs_again


def test_one_kill_is_new_unless_the_record_or_stock_has_one():
    ours = results_of("zswapd", 200) + results_of("zswapd", 200, kills=1)
    assert new_harms(row_of(STOCK, ours), MARK) == ["a new kill"]
    assert new_harms(row_of(results_of("stock", 100, kills=1), ours), MARK) == []
    assert new_harms(row_of(STOCK, ours), mark_of(row_of(STOCK, ours))) == []


def test_a_loss_is_recorded_with_its_figure(tmp_path):
    write_marks({"s": mark_of(row_of(STOCK, results_of("zswapd", 4, 4, 5, p99_usec=108_000)))}, tmp_path / "marks")
    assert read_marks(tmp_path / "marks") == {"s": Mark(0.04, 0.25, 108, 0, killed=False)}


def test_every_loss_and_every_seed_has_a_record():
    names = {path.name for pattern in ("loss-*", "seed-*", "slow-tail") for path in (BENCH / "scenarios").glob(pattern)}
    assert len(names) >= 20
    assert names <= read_marks().keys()


def test_the_shares_cover_all_and_each_fails_a_daemon_that_does_nothing():
    marks = read_marks()
    shares = [choose_share(marks, 3, turn) for turn in range(3)]
    assert set().union(*shares) == marks.keys()
    for share in shares:
        assert any(
            drops(row_of(STOCK, results_of("zswapd", 100)), marks[name]) for name in share if marks[name].least_work > 1
        )

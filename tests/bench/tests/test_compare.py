# SPDX-License-Identifier: GPL-2.0-or-later
"""Wins, losses and harms, and how they are shown."""

from pathlib import Path

import pytest
from made_up import results_of, row_of, story_results

from zswapbench import record, tables
from zswapbench.commands.search import judge
from zswapbench.compare import rows_of
from zswapbench.host import BenchError
from zswapbench.pages import fill_page
from zswapbench.targets import judge_targets


@pytest.mark.parametrize(
    ("stock", "ours", "shown"),
    [
        ((100, 100, 110), (120, 120, 120), "1.20 (10%)"),
        ((100, 100, 110), (120, 120, 132), "≈1.20 (21%)"),
        ((100, 100, 110), (92, 92, 92), "≈0.92 (10%)"),
        ((100, 100, 110), (90, 90, 90), "**0.90** (10%)"),
        ((100, 100, 110), (90,), "≈0.90 (21%)"),
        ((100,), (50,), "0.50"),
    ],
)
def test_no_difference_inside_the_spread_is_a_win_or_a_loss(stock, ours, shown):
    row = row_of(results_of("stock", *stock), results_of("zswapd", *ours))
    assert f"| s | m | 100 | {shown} |" in tables.synthetic_table([row])


def test_two_single_runs_are_taken_to_vary_as_stock_does():
    row = row_of(results_of("stock", 100, 110), results_of("zswapd", 50), results_of("off", 100), results_of("70", 55))
    assert row.work(base="off").is_below
    assert not row.work(base="70").is_below


def test_the_module_has_a_column_and_is_no_rival():
    row = row_of(results_of("stock", 100), results_of("zswapd", 110), results_of("module", 150), results_of("70", 120))
    assert tables.synthetic_table([row]).endswith("| 1.50 | 70: 1.20 |")


def three_stories():
    results = []
    for name, latencies in {"won": (5, 5), "drawn": (10, 11), "lost": (40, 40)}.items():
        results += story_results("stock", 10, 10, scenario=name) + story_results("zswapd", *latencies, scenario=name)
    return rows_of(results)


def test_a_lower_latency_is_a_win():
    assert "| won | m | 10 ms | 5 ms | 2.00 (0%) |" in tables.stories_table(three_stories())


def test_the_summary_has_the_typical_case_and_the_worst():
    assert "| Stock zswap | 0.95 | 0.25 (lost on m) | 2.00 (won on m) | 1 | 1 | 1 |" in tables.summary_table(
        three_stories()
    )


def test_a_target_is_missed_only_beyond_the_spread():
    verdicts = judge_targets(three_stories())
    assert "Whole run, at least 0.97 of stock: median 0.95, worst 0.25, of 3; MISSED by lost on m (0.25)" in verdicts
    assert "Stories that swap, geometric mean, at least 1.5 times stock: 0.78, of 3; MISSED" in verdicts


def test_the_build_is_set_against_no_zswap():
    def build(rival, seconds, mib):
        figures = [{"units": ["app"], "kind": "time", "value": seconds}]
        more = {"machine": "debian", "figures": figures, "swap_written_mib": mib, "swap_read_mib": 10}
        return results_of(rival, 1, scenario="build", **more)

    assert "| debian | zswapd | 60% | 75% |" in tables.build_table(
        [row_of(build("installed", 100, 90), build("zswapd", 40, 15))]
    )


@pytest.mark.parametrize(("slowest", "quickest"), [(90, 110), (7, 1300)])
def test_the_charts_axis_has_numbers_however_far_apart_the_speeds_are(tmp_path, slowest, quickest):
    chart = pytest.importorskip("zswapbench.chart", reason="it needs matplotlib")
    row = row_of(results_of("stock", 100), results_of("pop", slowest), results_of("zswapd", quickest))
    chart.draw_chart([row], tmp_path / "chart.svg")
    assert ">1</text>" in (tmp_path / "chart.svg").read_text()


def test_the_same_results_give_the_same_chart(tmp_path):
    chart = pytest.importorskip("zswapbench.chart", reason="it needs matplotlib")
    for name in "ab":
        chart.draw_chart(three_stories(), tmp_path / f"{name}.svg")
    assert ">lost, m<" in (tmp_path / "a.svg").read_text()
    assert (tmp_path / "a.svg").read_text() == (tmp_path / "b.svg").read_text()


@pytest.mark.parametrize(
    ("off", "stock", "ours", "faults"),
    [
        ({}, {}, {}, []),
        ({"kills": 1}, {}, {"kills": 1}, ["a process was killed"]),
        ({"kills": 1}, {"kills": 1}, {"kills": 1}, []),
        ({}, {}, {"failed": True}, ["the trial did not reach its end"]),
        ({}, {"failed": True}, {}, ["stock did not reach its end"]),
        ({}, {}, {"guarantee_kept": 0.8}, ["a guarantee was broken"]),
        ({"guarantee_kept": 0.8}, {"guarantee_kept": 0.8}, {"guarantee_kept": 0.8}, []),
        ({}, {}, {"stall_seconds": 29}, []),
        ({"stall_seconds": 10}, {"stall_seconds": 35}, {"stall_seconds": 40}, ["a load stalled for 40 s"]),
        ({"stall_seconds": 10, "kills": 1}, {"stall_seconds": 35}, {"stall_seconds": 40}, []),
        ({}, {}, {"units": {"app": {"whole": 94}}}, ["a loss"]),
        (
            {},
            {"units": {"app": {"whole": 100, "settled": 400}}},
            {"units": {"app": {"whole": 300, "settled": 300}}},
            ["a loss"],
        ),
    ],
)
def test_the_search_blames_zswapd_for_what_a_rival_is_free_of(off, stock, ours, faults):
    row = row_of(results_of("off", 100, **off), results_of("stock", 100, **stock), results_of("zswapd", 100, **ours))
    assert judge(row, harms_only=False).faults == faults


def test_results_of_the_jq_scripts_still_open():
    rows = rows_of(record.read_results(Path(__file__).with_name("results-f158c70.jsonl")))
    assert "| skew | nvme | 2,500 | 1.03 | 1.00 | 0.92 |" in tables.synthetic_table(rows)


def test_a_damaged_result_is_named(tmp_path):
    (tmp_path / "results").write_text('\n{"machine": "m"\n')
    with pytest.raises(BenchError, match="results:2 is not a trial's result"):
        record.read_results(tmp_path / "results")


def test_a_record_keeps_other_repeats_only_while_they_depend_on_the_same():
    old = results_of("stock", 1, 2, depends="a") + results_of("zswapd", 3, 4, depends="a")
    new = results_of("stock", 5, depends="a") + results_of("zswapd", 6, depends="b")
    assert [result["units"]["app"]["whole"] for result in record.merge(old, new)] == [5, 2, 6]


def test_a_page_keeps_its_text_around_a_table(tmp_path):
    page = tmp_path / "page"
    page.write_text("a\n<!-- t -->\nold\n<!-- end of t -->\nb\n")
    fill_page(page, {"t": "new"})
    with pytest.raises(BenchError, match="place of 'lost'"):
        fill_page(page, {"t": "newer", "lost": ""})
    assert page.read_text() == "a\n<!-- t -->\nnew\n<!-- end of t -->\nb\n"

# SPDX-License-Identifier: GPL-2.0-or-later
"""From a trial's files to its result."""

import pytest
from made_up import load_of, phase, scenario_of, write_trial

from zswapbench.compare import score
from zswapbench.figures import result_of


def test_a_service_has_its_work_and_its_guarantee(tmp_path):
    scenario = scenario_of(tmp_path, "seconds 6", "service app size=80 min=50")
    load = load_of(phase("fill", [999], 104), phase("run", [105] * 4 + [420] * 2))
    result = result_of(scenario, 1, write_trial(tmp_path, {"app": load}, lowest_mib=40))
    assert result["units"] == {"app": {"whole": 210, "settled": 420, "drift": 1, "p99_usec": 5000}}
    assert (result["guarantee_kept"], result["swap_written_mib"], result["failed"]) == (0.8, 2, False)


@pytest.mark.parametrize(("kills", "failed"), [(0, True), (1, False)])
def test_a_load_that_left_nothing_failed_unless_it_was_killed(tmp_path, kills, failed):
    scenario = scenario_of(tmp_path, "seconds 6", "service app size=80", "figure app rate")
    result = result_of(scenario, 1, write_trial(tmp_path, {}, kills=kills))
    assert result["failed"] == failed
    assert score(result) is None


def test_a_stall_is_the_longest_spell_with_no_page_but_for_a_start(tmp_path):
    scenario = scenario_of(tmp_path, "seconds 6", "java app size=80")
    load = load_of(phase("verify", [0] * 9, name="start"), phase("run", [0, 1, 0, 0, 0, 1, 0]))
    assert result_of(scenario, 1, write_trial(tmp_path, {"app": load}))["stall_seconds"] == 3


def test_a_story_counts_the_first_requests_and_the_whole_job(tmp_path):
    scenario = scenario_of(
        tmp_path,
        "seconds 60",
        "redis app size=20 ops=100 wake=5 for=5 every=30",
        "batch job size=80 ops=10 for=9 every=30",
        "figure app rate",
        "figure job time",
    )
    app = load_of(phase("fill", [1] * 4), phase("run", [100]), phase("run", [25] * 4))
    job = load_of(phase("fill", [1] * 7), phase("run", [10]), phase("fill", [1] * 11), phase("run", [10]))
    result = result_of(scenario, 1, write_trial(tmp_path, {"app": app, "job": job}))
    assert [figure["value"] for figure in result["figures"]] == [40, 10]
    assert score(result) == pytest.approx(2)


def test_a_waking_that_ran_out_of_time_counts_in_full(tmp_path):
    scenario = scenario_of(tmp_path, "seconds 60", "emacs app size=20 ops=100 for=2 every=60", "figure app time")
    result = result_of(scenario, 1, write_trial(tmp_path, {"app": load_of(phase("run", [10, 15]))}))
    assert result["figures"][0]["value"] == 8


def test_postgres_has_the_latencies_that_pgbench_logged(tmp_path):
    scenario = scenario_of(tmp_path, "seconds 60", "postgres db size=20 ops=101", "figure db latency")
    (tmp_path / "db.pgbench.77").write_text("".join(f"0 {i} {1000 * i + 700} 1 5 6 700\n" for i in range(101)))
    result = result_of(scenario, 1, write_trial(tmp_path, {"db": load_of(phase("run", [0, 1]))}))
    assert result["units"]["db"] == {"rate": 50.5, "latency": 50, "time": 2, "p99_usec": 99000}

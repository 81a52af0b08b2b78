# SPDX-License-Identifier: GPL-2.0-or-later
"""Where the result of a trial comes from when no guest has to run."""

import pytest

from zswapbench import guests
from zswapbench.plan import Trial
from zswapbench.scenario import find_scenario


@pytest.mark.parametrize(("same_trial", "source"), [(True, "host"), (False, "record")])
def test_a_kept_result_is_not_replaced_by_a_newer_one_on_this_host(tmp_path, monkeypatch, same_trial, source):
    monkeypatch.setattr(guests, "CACHE", tmp_path)
    monkeypatch.setattr(guests, "result_of", lambda *_: {"source": "host"})
    monkeypatch.setattr(Trial, "depends", {"kernel": "new"})
    scenario = find_scenario("cache")
    trial = Trial(scenario.machine(), scenario, "stock", 1)
    (tmp_path / "trials" / trial.key).mkdir(parents=True)

    recorded = {"key": trial.key if same_trial else "of an older kernel", "source": "record"}
    (result,) = guests.run_trials([trial], tmp_path / "out", {trial.key: recorded})
    assert result["source"] == source

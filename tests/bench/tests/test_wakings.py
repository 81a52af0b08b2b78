# SPDX-License-Identifier: GPL-2.0-or-later
"""The comparison of a waking after a shortage with one after none."""

from zswapbench.commands.wakings import line_of, undisturbed
from zswapbench.scenario import find_scenario


def result_of(*figures):
    return {"scenario": "s", "machine": "m", "figures": [{"kind": kind, "value": value} for kind, value in figures]}


def test_an_undisturbed_story_keeps_its_wakers_until_the_last_has_woken():
    story = undisturbed(find_scenario("comeback"))
    assert [unit.name for unit in story.units] == ["editor", "notebook"]
    assert story.seconds == 600


def test_the_service_and_the_job_are_judged_apart():
    stock, own = result_of(("rate", 100), ("time", 30)), result_of(("rate", 400), ("time", 40))
    assert line_of(result_of(("rate", 500)), stock, own) == ["s", "m", "500 a second", "0.20", "0.80", "0.75"]


def test_a_longer_time_is_a_lower_speed_and_a_story_may_have_no_job():
    assert line_of(*(result_of(("time", seconds)) for seconds in (1, 4, 2)))[3:] == ["0.25", "0.50", "-"]

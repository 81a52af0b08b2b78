# SPDX-License-Identifier: GPL-2.0-or-later
"""Scenarios: those in the tree, those that are made up, and bad ones."""

import os
import re
from pathlib import Path

import pytest
from made_up import scenario_of

from zswapbench.host import BENCH, BenchError, code_digest, digest
from zswapbench.invent import invent
from zswapbench.plan import Trial
from zswapbench.scenario import find_scenario, read_scenario
from zswapbench.simulator import simulate


@pytest.mark.parametrize(
    "path", [*BENCH.glob("scenarios/[a-z]*"), *BENCH.glob("stories/*")], ids=lambda path: path.name
)
def test_each_scenario_makes_a_case(path, tmp_path):
    scenario = read_scenario(path)
    case = Trial(scenario.machine(), scenario, "stock", 2).write_case(tmp_path).read_text()
    assert all(f"{unit.kind} {unit.name} size=" in case for unit in scenario.units)
    assert case.endswith(f".{path.name}.stock.2 stock\n")


def test_seeds_keep_their_scenarios(tmp_path):
    texts = [invent(seed, small=small, cold=cold) for seed in range(1, 41) for cold in (0, 1) for small in (0, 1)]
    assert digest("".join(texts)) == "9efab35474d5"
    assert all(scenario_of(tmp_path, text).units for text in texts)
    for word in (
        "swap=0",
        "slice p-q",
        "writeback=off",
        "writeback=protect",
        "swappiness=0",
        "oomd=",
        "then=",
        "batch z",
    ):
        assert any(word in text for text in texts)


@pytest.mark.parametrize(
    ("message", "line"),
    [
        ("scenario:2: unknown key 'cold=1'", "service a size=5 cold=1"),
        ("bad value in 'size=5M'", "service a size=5M"),
        ("bad value in 'disk=tape'", "machine disk=tape"),
        ("a needs size=", "service a"),
        ("give the service a name", "service"),
        ("give the slice a name", "slice"),
        ("add a line 'slice p'", "service a size=5 in=p"),
        ("two units are named a", "service a size=5\nidle a size=5"),
        ("hot= is more than size=", "service a size=5 hot=6"),
        ("every= needs a shorter for=", "service a size=5 every=3"),
        ("no unit whose work is measured", "idle a size=5"),
        ("needs a line such as 'seconds 180'", "seconds 14401\nservice a size=5"),
        ("unknown word 'servce'", "servce a size=5"),
        ("a needs ops=", "postgres a size=5"),
        ("write it like 'figure db latency'", "service a size=5\nfigure a speed"),
        ("no unit 'b' whose work is measured", "service a size=5\nidle b size=5\nfigure a,b rate"),
    ],
)
def test_a_bad_scenario_is_refused(tmp_path, message, line):
    with pytest.raises(BenchError, match=re.escape(message)):
        scenario_of(tmp_path, "seconds 9", line)


def test_a_story_brings_its_ram_to_any_machine():
    story = find_scenario("mornings")
    machines = [story.machine(name) for name in ("debian13", "arch", "debian12")]
    assert [(each["mem"], each.swap_mib) for each in machines] == [("1024", 1024), ("1024", 4096), ("1024", 1024)]
    assert [Trial(each, story, "installed", 1).setting for each in machines] == ["off", "stock", "off"]


def test_an_unknown_rival_is_refused():
    scenario = find_scenario("fits")
    with pytest.raises(BenchError, match="no rival '100'"):
        Trial(scenario.machine(), scenario, "100", 1)


def test_a_digest_follows_code_and_not_comments(tmp_path):
    texts = ["a = 1;\n*p = 2;\n", "/*\n * Why.\n */\na  = 1;\n/* How. */\n*p = 2;\n", "a = 1;\n*p = 3;\n"]
    for name, text in enumerate(texts):
        (tmp_path / str(name)).write_text(text)
    first, commented, changed = (code_digest([tmp_path / name]) for name in "012")
    assert first == commented != changed


def simulated_work(scenario, rival):
    result = simulate(Trial(scenario.machine(), scenario, rival, 1), Path(os.environ["ZSWAPSIM"]))
    return {name: unit["whole"] for name, unit in result["units"].items()}


def test_the_simulator_keeps_a_timetable_and_a_rate(tmp_path):
    scenario = scenario_of(tmp_path, "seconds 400", "service app size=10 rate=100 wake=100 for=50 every=200")
    assert simulated_work(scenario, "stock") == {"app": pytest.approx(25, rel=0.01)}


def test_the_simulator_runs_the_policy():
    scenario = find_scenario("cache")
    assert simulated_work(scenario, "zswapd")["files"] > 2 * simulated_work(scenario, "stock")["files"]


def test_the_simulator_says_what_it_lacks():
    with pytest.raises(BenchError, match="it lacks max="):
        simulated_work(find_scenario("containers"), "stock")

# SPDX-License-Identifier: GPL-2.0-or-later
"""Made-up trials, whose answers are known."""

import json

from zswapbench.compare import rows_of
from zswapbench.scenario import read_scenario


def scenario_of(folder, *lines):
    path = folder / "scenario"
    path.write_text("\n".join(lines))
    return read_scenario(path)


def write_trial(folder, loads, *, kills=0, lowest_mib=50):
    """It begins at second 100. The unit "app" reaches 50 MiB in the second sample."""
    (folder / "facts").write_text(json.dumps({"begin": 100, "room_kib": 102400, "kills": kills}))
    (folder / "series.tsv").write_text(
        f"seconds\twrite_sectors\tunit_app\n100\t0\t{1 << 20}\n102\t2048\t{60 << 20}\n"
        f"104\t4096\t{lowest_mib << 20}\n106\t8192\tnull\n108\t81"
    )
    for name, load in loads.items():
        (folder / f"{name}.json").write_text(json.dumps(load))
    return folder


def phase(kind, counts, start=100, **more):
    return {
        "kind": kind,
        "start_seconds": start,
        "seconds": len(counts),
        "ops": sum(counts),
        "ops_by_second": counts,
    } | more


def load_of(*phases, mean_usec=1000, p99_usec=5000):
    runs = [each for each in phases if each["kind"] == "run"]
    totals = {name: sum(each[name] for each in runs) for name in ("ops", "seconds")}
    return {"ok": True, "phases": phases, "runs": totals | {"mean_usec": mean_usec, "p99_usec": p99_usec}}


def results_of(rival, *works, scenario="s", p99_usec=1000, **more):
    names = {"machine": "m", "scenario": scenario, "rival": rival}
    return [
        names | {"repeat": repeat, "units": {"app": {"whole": work, "p99_usec": p99_usec}}} | more
        for repeat, work in enumerate(works, 1)
    ]


def story_results(rival, *latencies, scenario="s"):
    return [
        result | {"figures": [{"units": ["app"], "kind": "latency", "value": latency}]}
        for result, latency in zip(results_of(rival, *latencies, scenario=scenario), latencies, strict=True)
    ]


def row_of(*cells):
    (row,) = rows_of([result for cell in cells for result in cell])
    return row

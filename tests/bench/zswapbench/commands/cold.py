# SPDX-License-Identifier: GPL-2.0-or-later
"""Measures "reclaim = cold" beside its rivals, on the virtual clock. docs/benchmark.md has the results.

With no operand it runs what that page shows. Trials that are in the folder already are shown too.
The table has the main figures, and figures.jsonl in the folder has them all.

  scenes  service, waking, redis, many
  rivals  none, zswapd, module (zswapd with zswapmon), senpai, tmo, damon

A stall is measured against the scene's rival "none", so run that too.
"""

import argparse
import shutil
import statistics
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from .. import host, options, record
from ..arithmetic import digits, short
from ..host import TOP, BenchError, Json
from ..pages import fill_page
from ..programs import PROGRAMS
from ..tables import markdown
from ..traces import Sample, growth, read_loads, read_series

_SCENES = ("service", "waking", "redis", "many")
_RIVALS = ("none", "zswapd", "module", "senpai", "tmo", "damon")
_COLUMNS = {
    "minute_20_mib": "MiB after 20 minutes",
    "mean_stall_percent": "Mean stall, %",
    "worst_stall_percent": "In the worst five minutes, %",
    "p99_usec": "p99, µs",
}

# A sample comes every 10 s. The memory is filled after the first few, and a stall is averaged over five minutes.
_FILLED = 4
_WINDOW = 30


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("trials", metavar="SCENE.RIVAL", nargs="*")
    parser.add_argument("--guest", metavar="NAME", default="main", help="(main)")
    parser.add_argument("--docs", action="store_true", help="also put the table in docs/benchmark.md")
    options.add_out(parser, "cold")


def _run(name: str, guest: str, out: Path) -> int:
    scene, rival = name.split(".")
    shutil.rmtree(out / name, ignore_errors=True)
    case = out / f"{name}.sh"
    case.write_text(
        f"# clock: virtual\n# timeout: 6000\n# mem: {1024 if scene == 'many' else 512}\n"
        f"# packages: {' '.join(PROGRAMS['redis'].packages)} oomd\n"
        f"scene={scene} rival={rival}\n. $SRC/tests/bench/guest/cold.sh\n"
    )
    command = [TOP / "tests/vm/run", "--quiet", "--guest", guest, "--share", host.heaps_folder(), "--out", out, case]
    return subprocess.run(list(map(str, command)), check=False).returncode


def _percent_of_time(samples: list[Sample], column: str) -> float:
    return growth(samples, column) / growth(samples, "seconds") / 10_000


def figures_of(samples: list[Sample], baseline: list[Sample], loads: dict[str, Json]) -> dict[str, float]:
    count = min(len(samples), len(baseline))

    def mib_at(seconds: int) -> float | None:
        later = [sample for sample in samples if sample["seconds"] - samples[0]["seconds"] >= seconds - 1]
        return later[0]["memory"] / 2**20 if later else None

    def stall(first: int, last: int) -> float:
        """It is the pressure, or the CPU time beyond that of the baseline if that is more."""
        ours, theirs = samples[first : last + 1], baseline[first : last + 1]
        usec = max(growth(ours, "psi_usec"), growth(ours, "cpu_usec") - growth(theirs, "cpu_usec"))
        return usec / growth(ours, "seconds") / 10_000

    figures = {
        "minute_5_mib": mib_at(300),
        "minute_20_mib": mib_at(1200),
        "mean_mib": statistics.mean(sample.get("memory", 0) for sample in samples) / 2**20,
        "worst_stall_percent": max(stall(at, at + _WINDOW) for at in range(_FILLED, count - _WINDOW)),
        "mean_stall_percent": stall(_FILLED, count - 1),
        "last_stall_percent": stall(count - 1 - _WINDOW, count - 1),
        "last_psi_percent": _percent_of_time(samples[-1 - _WINDOW :], "psi_usec"),
        "agent_cpu_percent": _percent_of_time(samples, "agent_usec"),
        "last_half_agent_cpu_percent": _percent_of_time(samples[count // 2 :], "agent_usec"),
        "written_mib": growth(samples, "pswpout") / 256,
        "job_seconds": loads.get("job", {}).get("seconds"),
        "p99_usec": loads["client"]["phases"][-1]["p99_usec"] if "client" in loads else None,
    }
    return {name: digits(value, 3) for name, value in figures.items() if value is not None}


def table_of(results: list[Json]) -> str:
    lines = ([*result["trial"].split("."), *(short(result.get(name)) for name in _COLUMNS)] for result in results)
    return markdown(["Scene", "Rival", *_COLUMNS.values()], lines, 2)


def main(arguments: argparse.Namespace) -> int:
    known = [f"{scene}.{rival}" for scene in _SCENES for rival in _RIVALS]
    usual = [name for name in known if name.endswith((".none", ".zswapd"))]
    names = arguments.trials or [*usual, "service.senpai", "service.tmo", "service.damon"]
    for name in names:
        if name not in known:
            raise argparse.ArgumentError(None, f"'{name}' is no SCENE.RIVAL")
    out = arguments.out
    out.mkdir(parents=True, exist_ok=True)
    with ThreadPoolExecutor(host.count_cores()) as pool:
        if any(list(pool.map(lambda name: _run(name, arguments.guest, out), names))):
            raise BenchError("a trial failed; the lines above say why")

    results = []
    for folder in (out / name for name in known if (out / name / "series.tsv").exists()):
        baseline = folder.with_suffix(".none")
        if not baseline.is_dir():
            raise BenchError(f"there is no {baseline.name} to compare {folder.name} with: run that too")
        figures = figures_of(read_series(folder), read_series(baseline), read_loads(folder))
        results.append({"trial": folder.name} | figures)
    record.write_results(out / "figures.jsonl", results)
    print(table_of(results))
    if arguments.docs:
        fill_page(TOP / "docs/benchmark.md", {"cold": table_of(results)})
    return 0

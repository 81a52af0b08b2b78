# SPDX-License-Identifier: GPL-2.0-or-later
"""Runs trials in guests, unless their results are known."""

import math
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from . import host, record
from .figures import result_of
from .host import CACHE, TOP, Json, say
from .plan import Trial

# A longer batch saves few more boots, and can leave a core idle at the end.
_BATCH_MAX = 12


def _folder_of(trial: Trial, out: Path) -> Path:
    """A trial on the real clock depends on the host, so it stays with its run."""
    return CACHE / "trials" / trial.key if trial.clock == "virtual" else out / "trials" / f".{trial.key}"


def _batches(trials: list[Trial], lanes: int) -> list[list[Trial]]:
    """The trials of a batch start from copies of one machine. Repeats never do, since boots differ too."""
    size = min(_BATCH_MAX, math.ceil(len(trials) / lanes))
    groups: dict[object, list[Trial]] = {}
    for trial in sorted(trials, key=lambda trial: (trial.repeat, -trial.machine.number("mem"))):
        groups.setdefault((trial.repeat, trial.machine["guest"], trial.hardware, trial.setup_script), []).append(trial)
    return [group[at : at + size] for group in groups.values() for at in range(0, len(group), size)]


def _run_batch(trials: list[Trial], out: Path) -> None:
    waiting = {trial.name: trial for trial in trials}
    with tempfile.TemporaryDirectory(prefix="bench.", dir=CACHE) as name, (out / "guests.log").open("a", 1) as log:
        scratch = Path(name)
        command = [TOP / "tests/vm/run", "--quiet", "--guest", trials[0].machine["guest"], "--out", scratch / "out"]
        if any(trial.uses_heap_pages for trial in trials):
            command += ["--share", host.heaps_folder()]
        command += [trial.write_case(scratch) for trial in trials]
        with subprocess.Popen(
            list(map(str, command)), stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, text=True, errors="replace"
        ) as runner:
            for line in runner.stdout or ():
                log.write(line)
                verdict = re.match(r"(PASS|FAIL|SKIP) [a-z]+/(.+?) (\(\d+ s\).*)", line)
                if not verdict or verdict[2] not in waiting:
                    continue
                say(f"{verdict[2]} {verdict[3]}")
                folder = _folder_of(waiting.pop(verdict[2]), out)
                # Another run may have got there first.
                if verdict[1] == "PASS" and not folder.exists():
                    shutil.move(scratch / "out" / verdict[2], folder)
    if waiting:
        raise host.BenchError(f"the guest's runner ended before {', '.join(waiting)}; the lines above say why")


def _run_batches(trials: list[Trial], out: Path) -> None:
    lanes = host.count_cores() if trials[0].clock == "virtual" else 1
    pool = ThreadPoolExecutor(lanes)
    try:
        list(pool.map(lambda batch: _run_batch(batch, out), _batches(trials, lanes)))
    finally:
        pool.shutdown(cancel_futures=True)


def run_trials(planned: Iterable[Trial], out: Path, recorded: dict[str, Json] | None = None) -> list[Json]:
    """Returns a result for each trial, and writes them to results.jsonl in the folder.

    A trial is not run if this host has its files, or if there is a recorded result under its key.
    A result that was kept from another kernel or rig comes before this host's files, since the caller asked for it.
    """
    trials = list({trial.name: trial for trial in planned}.values())
    known = recorded or {}
    for folder in CACHE / "trials", out / "trials":
        folder.mkdir(parents=True, exist_ok=True)
    new = {trial.key: trial for trial in trials if trial.key not in known and not _folder_of(trial, out).is_dir()}
    say(f"{len(trials)} trials, of which {len(new)} are not known yet; the results go to {out}")
    if new:
        _run_batches(list(new.values()), out)

    results = []
    for trial in trials:
        folder, link = _folder_of(trial, out), out / "trials" / trial.name
        link.unlink(missing_ok=True)
        is_kept = trial.key in known and known[trial.key]["key"] != trial.key
        if folder.is_dir() and not is_kept:
            link.symlink_to(folder.resolve())
            figures = result_of(trial.scenario, trial.machine.number("stretch"), folder)
        else:
            figures = known.get(trial.key, {"failed": True})
        names = {"machine": trial.machine.name, "scenario": trial.scenario.name, "rival": trial.rival}
        names_first = names | {"repeat": trial.repeat, "key": trial.key, "depends": trial.depends}
        results.append(names_first | figures | names)
    record.write_results(out / "results.jsonl", results)
    return results


def run_beside_record(trials: list[Trial], out: Path) -> list[Json]:
    """The rivals' results come from the record where it has them. Every trial has to reach its end."""
    results = run_trials(trials, out, record.look_up([t for t in trials if not t.runs_zswapd], keep_rivals=True))
    if any(result["failed"] for result in results):
        raise host.BenchError(f"some trials did not reach their end: see {out}/guests.log")
    return results

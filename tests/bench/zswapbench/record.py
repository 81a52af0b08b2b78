# SPDX-License-Identifier: GPL-2.0-or-later
"""Files of results, with a line of JSON for each trial. One of them is kept in the repository."""

import json
from pathlib import Path

from .host import TOP, BenchError, Json, read_text
from .plan import Trial

RECORD = TOP / "docs/benchmark.jsonl"


def read_results(path: Path = RECORD) -> list[Json]:
    results = []
    for number, line in enumerate(read_text(path).split("\n"), 1):
        if not line.strip():
            continue
        try:
            result = json.loads(line)
        except ValueError:
            result = None
        if not isinstance(result, dict) or not {"machine", "scenario", "rival"} <= result.keys():
            raise BenchError(f"{path}:{number} is not a trial's result: delete that line, or run the benchmark again")
        results.append(result)
    return results


def write_results(path: Path, results: list[Json]) -> None:
    draft = path.with_name(f".{path.name}.new")
    draft.write_text("".join(json.dumps(result, separators=(",", ":")) + "\n" for result in results))
    draft.replace(path)


def look_up(trials: list[Trial], *, keep_rivals: bool = False) -> dict[str, Json]:
    """The recorded results of these trials, by their keys.

    With keep_rivals, a rival's result counts even if the kernel, the packages or the rig have changed since.
    """
    by_case = {(result["depends"]["case"], result["repeat"]): result for result in read_results()}
    found = {}
    for trial in trials:
        result = by_case.get((trial.depends["case"], trial.repeat))
        if result and (result["key"] == trial.key or (keep_rivals and not trial.runs_zswapd)):
            found[trial.key] = result
    return found


def cell_of(result: Json) -> tuple[str, str, str]:
    return result["scenario"], result["machine"], result["rival"]


def merge(old: list[Json], new: list[Json]) -> list[Json]:
    """A new result replaces that of the same repeat, and any in its cell that has other dependencies."""
    depends = {cell_of(result): result.get("depends") for result in new}
    current = [result for result in old if depends.get(cell_of(result), result.get("depends")) == result.get("depends")]
    by_trial = {(*cell_of(result), result.get("repeat", 1)): result for result in current + new}
    return [by_trial[trial] for trial in sorted(by_trial)]


def add_to_record(new: list[Json]) -> None:
    write_results(RECORD, merge(read_results(), new))

# SPDX-License-Identifier: GPL-2.0-or-later
"""Reads the files that a trial leaves: zswapsample's series, and the figures of zswapload and pgbench."""

import json
import re
import statistics
from pathlib import Path

from .host import Json

Sample = dict[str, float]


def read_series(folder: Path) -> list[Sample]:
    """A value that was missing is left out, and so is a last line that was cut short."""
    names, *rows = (line.split("\t") for line in (folder / "series.tsv").read_text().split("\n")[:-1])
    return [{name: float(value) for name, value in zip(names, row, strict=True) if value != "null"} for row in rows]


def growth(samples: list[Sample], column: str) -> float:
    return samples[-1].get(column, 0) - samples[0].get(column, 0) if samples else 0


def read_facts(folder: Path) -> Json:
    return dict(json.loads((folder / "facts").read_text()))


def read_log(folder: Path) -> list[tuple[float, str]]:
    """Returns zswapd's messages, each with its time on the guest's clock. A rival's trial has none."""
    path = folder / "zswapd.log"
    text = path.read_text() if path.exists() else ""
    return [(float(at), message) for at, message in re.findall(r"^\[ *([0-9.]+)\] zswapd\S* (.*)", text, re.MULTILINE)]


def _transaction_usec(line: str) -> int:
    """At a fixed rate, pgbench adds the time by which it was late to send. That backlog grows with the run's length."""
    words = line.split()
    return int(words[2]) - (int(words[6]) if len(words) > 6 else 0)


def read_loads(folder: Path) -> dict[str, Json]:
    """Returns each unit's figures under its name. A load that was killed has left no file."""
    loads = {path.stem: json.loads(path.read_text()) for path in folder.glob("*.json")}
    for name, load in loads.items():
        logs = folder.glob(f"{name}.pgbench.*")
        usec = [_transaction_usec(line) for log in logs for line in log.read_text().split("\n")[:-1]]
        if len(usec) > 1:
            p99_usec = statistics.quantiles(usec, n=100, method="inclusive")[-1]
            load["runs"].update(ops=len(usec), mean_usec=statistics.mean(usec), p99_usec=p99_usec)
    return loads


def phases_of(load: Json, *kinds: str) -> list[Json]:
    return [phase for phase in load.get("phases", ()) if phase["kind"] in kinds]


def ops_rate(load: Json, start: float, end: float) -> float:
    """A load's operations a second, between two times on the guest's clock."""
    ops = 0.0
    for phase in phases_of(load, "run"):
        counts = phase["ops_by_second"]
        phase_end = phase["start_seconds"] + phase["seconds"]
        for second, count in enumerate([*counts, phase["ops"] - sum(counts)]):
            first = phase["start_seconds"] + second
            last = min(first + 1, phase_end)
            overlap = min(last, end) - max(first, start)
            if overlap > 0:
                ops += count * overlap / (last - first)
    return ops / (end - start)

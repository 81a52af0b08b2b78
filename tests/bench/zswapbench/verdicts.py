# SPDX-License-Identifier: GPL-2.0-or-later
"""Prints verdicts in the form that tools/jobs.sh counts."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Verdict:
    name: str
    faults: list[str]
    remark: str


def print_verdicts(group: str, verdicts: list[Verdict], seconds: float) -> int:
    """Returns the exit status."""
    for verdict in verdicts:
        text = "; ".join([*verdict.faults, verdict.remark])
        print(
            f"{'FAIL' if verdict.faults else 'PASS'} {group}/{verdict.name} ({seconds / len(verdicts):.0f} s): {text}"
        )
    failed = sum(bool(verdict.faults) for verdict in verdicts)
    print(f"{len(verdicts) - failed} passed, {failed} failed")
    return 1 if failed else 0

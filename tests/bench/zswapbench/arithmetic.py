# SPDX-License-Identifier: GPL-2.0-or-later
"""Arithmetic in which None is a figure that is missing, and figures for people to read."""

import math
import statistics
from collections.abc import Iterable


def present(values: Iterable[float | None]) -> list[float]:
    return [value for value in values if value is not None]


def median(values: Iterable[float | None]) -> float | None:
    known = present(values)
    return statistics.median(known) if known else None


def geomean(values: Iterable[float | None]) -> float | None:
    known = present(values)
    return statistics.geometric_mean(known) if known else None


def spread(values: Iterable[float | None]) -> float | None:
    """How far the highest is above the lowest, as a share of the lowest. One value has no spread."""
    known = present(values)
    return max(known) / min(known) - 1 if len(known) > 1 and min(known) > 0 else None


def ratio(above: float | None, below: float | None) -> float | None:
    return above / below if above is not None and below else None


def digits(value: float, count: int) -> float:
    return round(value, count - 1 - math.floor(math.log10(abs(value)))) if value else value


def short(value: float | None) -> str:
    return "-" if value is None else f"{digits(value, 3):,.10g}"


def times(value: float | None) -> str:
    return short(value) if value is None or not 0.095 <= value < 9.995 else f"{value:.2f}"


def percent(share: float | None) -> str:
    return "-" if share is None else f"{digits(round(100 * share, 1), 2):,.10g}%"

# SPDX-License-Identifier: GPL-2.0-or-later
"""How results are scored and compared, for the benchmark, the search and the ratchet alike."""

from collections.abc import Callable
from dataclasses import dataclass, field

from .arithmetic import geomean, median, present, ratio, spread
from .host import Json

# A load that gets no page for this long has stalled. A queue at a slow disk accounts for less.
STALL_SECONDS = 30

# The kernel reclaims in batches, so it can go a little under a guarantee.
_GUARANTEE_SHARE = 0.95


def score(result: Json, name: str = "whole") -> float | None:
    """More is better. It is the geometric mean of a story's figures, or else of the work of a scenario's units.

    A unit that did next to nothing, or was killed, counts as 1, or it would hide all the others.
    """
    if "figures" not in result:
        return geomean(max(work, 1) for work in present(unit.get(name) for unit in result.get("units", {}).values()))
    figures = result["figures"]
    if name != "whole" or any("value" not in figure for figure in figures):
        return None
    return geomean(figure["value"] ** (1 if figure["kind"] == "rate" else -1) for figure in figures)


def worst_p99(result: Json) -> float | None:
    units = result.get("units", {})
    names = [name for figure in result["figures"] for name in figure["units"]] if "figures" in result else units
    return max(present(units[name].get("p99_usec") for name in names), default=None)


@dataclass(frozen=True)
class Measure:
    """A figure over repeats."""

    median: float | None = None
    spread: float | None = None


@dataclass(frozen=True)
class Ratio:
    """One measure divided by another."""

    value: float | None
    spread: float | None  # That of both measures together.

    @property
    def is_above(self) -> bool:
        return self.value is not None and self.spread is not None and self.value > 1 + self.spread

    @property
    def is_below(self) -> bool:
        return self.value is not None and self.spread is not None and self.value < 1 / (1 + self.spread)


def divide(above: Measure, below: Measure) -> Ratio:
    """A figure from one run is taken to vary as much as the other does."""
    spreads = present([above.spread, below.spread])
    return Ratio(ratio(above.median, below.median), (1 + spreads[0]) * (1 + spreads[-1]) - 1 if spreads else None)


@dataclass
class Cell:
    """The repeats of one trial."""

    results: list[Json] = field(default_factory=list)

    def measure(self, figure: Callable[[Json], float | None]) -> Measure:
        values = [figure(result) for result in self.results]
        return Measure(median(values), spread(values))

    @property
    def whole(self) -> Measure:
        return self.measure(score)

    @property
    def settled(self) -> Measure:
        return self.measure(lambda result: score(result, "settled"))

    @property
    def p99(self) -> Measure:
        return self.measure(worst_p99)

    @property
    def is_unsettled(self) -> bool:
        """A unit's rate moved by over a tenth between the last two sixths of the run."""
        units = [unit for result in self.results for unit in result.get("units", {}).values()]
        return any(not 1 / 1.1 <= unit.get("drift", 1) <= 1.1 for unit in units)

    @property
    def killed(self) -> bool:
        return any(result.get("kills") for result in self.results)

    @property
    def failed(self) -> bool:
        return any(result.get("failed") for result in self.results)

    @property
    def broke_guarantee(self) -> bool:
        return any(result.get("guarantee_kept", 1) < _GUARANTEE_SHARE for result in self.results)

    @property
    def stall_seconds(self) -> float:
        return median(result.get("stall_seconds") for result in self.results) or 0

    @property
    def ended_well(self) -> bool:
        return not (self.failed or self.killed)

    @property
    def is_in_trouble(self) -> bool:
        return not self.ended_well or self.broke_guarantee or self.stall_seconds >= STALL_SECONDS


@dataclass
class Row:
    """A scenario on a machine, with a cell for each rival."""

    scenario: str
    machine: str
    cells: dict[str, Cell] = field(default_factory=dict)

    def __getitem__(self, rival: str) -> Cell:
        return self.cells.get(rival, Cell())

    @property
    def place(self) -> str:
        return f"{self.scenario} on {self.machine}"

    @property
    def is_story(self) -> bool:
        return any("figures" in result for cell in self.cells.values() for result in cell.results)

    def work(self, rival: str = "zswapd", base: str = "stock") -> Ratio:
        """Two single runs are taken to vary as much as stock does."""
        quotient, stock = divide(self[rival].whole, self[base].whole), self["stock"].whole
        return Ratio(quotient.value, divide(stock, stock).spread) if quotient.spread is None else quotient

    def settled(self, rival: str = "zswapd", base: str = "stock") -> Ratio:
        return divide(self[rival].settled, self[base].settled)

    def p99(self, rival: str = "zswapd") -> Ratio:
        return divide(self[rival].p99, self["stock"].p99)

    def harms(self) -> list[str]:
        """What went wrong under zswapd that stock, or no zswap, is free of. A rival that hung is free of nothing."""
        ours = self["zswapd"]
        others = [self[rival] for rival in ("off", "installed", "stock") if rival in self.cells]
        sound = [other for other in others if other.ended_well]
        harms = []
        if ours.failed and (sound or not others):
            harms.append("the trial did not reach its end")
        if ours.killed and sound:
            harms.append("a process was killed")
        if ours.stall_seconds >= STALL_SECONDS and any(other.stall_seconds < ours.stall_seconds / 2 for other in sound):
            harms.append(f"a load stalled for {ours.stall_seconds:g} s")
        if ours.broke_guarantee and any(not (other.failed or other.broke_guarantee) for other in others):
            harms.append("a guarantee was broken")
        return harms


def rows_of(results: list[Json]) -> list[Row]:
    """They come in the order of their first results."""
    rows: dict[tuple[str, str], Row] = {}
    for result in results:
        place = result["scenario"], result["machine"]
        rows.setdefault(place, Row(*place)).cells.setdefault(result["rival"], Cell()).results.append(result)
    return list(rows.values())

# SPDX-License-Identifier: GPL-2.0-or-later
"""Prints the tables of a run's results.jsonl and a verdict on each target, and writes chart.svg beside it."""

import argparse
from pathlib import Path

from .. import record, tables
from ..compare import Row, rows_of
from ..grid import grid_trials
from ..host import TOP, BenchError, Json
from ..pages import fill_page
from ..targets import judge_targets


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="FOLDER", type=Path)
    parser.add_argument(
        "--docs",
        action="store_true",
        help="also add the results to docs/benchmark.jsonl, and make the manual's tables and chart from that",
    )


def _draw_chart(rows: list[Row], path: Path) -> None:
    """The import is late so that --help works on a machine that has no matplotlib yet."""
    from ..chart import draw_chart

    draw_chart(rows, path)


def print_report(results: list[Json], folder: Path) -> None:
    rows = rows_of(results)
    _draw_chart(rows, folder / "chart.svg")
    print("\n\n".join(text for text in [*tables.all_tables(rows).values(), "\n".join(judge_targets(rows))] if text))


def publish(results: list[Json]) -> None:
    order = list(dict.fromkeys((trial.scenario.name, trial.machine.name, trial.rival) for trial in grid_trials()))

    def of_grid(results: list[Json]) -> list[Json]:
        return [each for cell in order for each in results if record.cell_of(each) == cell]

    results = of_grid(results)
    if any("depends" not in result for result in results):
        raise BenchError("these results do not say what they depend on: run tests/bench/run again")
    merged = of_grid(record.merge(record.read_results(), results))
    if len({result["depends"].get("product") for result in merged if result["rival"] in ("zswapd", "module")}) > 1:
        raise BenchError("the manual would mix two versions of zswapd: run tests/bench/run with no scenario first")
    record.add_to_record(results)
    rows = rows_of(merged)
    blocks = tables.all_tables(rows)
    fill_page(TOP / "docs/benchmark.md", blocks)
    fill_page(TOP / "README.md", {"summary": blocks["summary"]})
    _draw_chart(rows, TOP / "docs/benchmark.svg")


def main(arguments: argparse.Namespace) -> int:
    path = arguments.folder / "results.jsonl"
    results = record.read_results(path) if path.is_file() else []
    if not results:
        raise BenchError(f"{arguments.folder} has no results: give the folder that tests/bench/run wrote to")
    print_report(results, arguments.folder)
    if arguments.docs:
        publish(results)
    return 0

# SPDX-License-Identifier: GPL-2.0-or-later
"""Options that several commands take."""

import argparse
from pathlib import Path

from .host import TOP, BenchError, read_text


def names(text: str) -> list[str]:
    return [name for name in text.split(",") if name]


def positive(text: str) -> int:
    if not text.isdecimal() or int(text) == 0:
        raise argparse.ArgumentTypeError("it needs a number above 0")
    return int(text)


def _config(text: str) -> str:
    try:
        return read_text(Path(text)).rstrip("\n")
    except (BenchError, OSError) as error:
        raise argparse.ArgumentTypeError(f"cannot read {text}: {error}") from None


def add_config(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--config", metavar="FILE", type=_config, help="configuration for zswapd")


def add_out(parser: argparse.ArgumentParser, name: str) -> None:
    parser.add_argument(
        "--out",
        metavar="DIR",
        type=lambda text: Path(text).resolve(),
        default=TOP / "build-guest" / name,
        help=f"where the results go (build-guest/{name})",
    )

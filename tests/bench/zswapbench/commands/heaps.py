# SPDX-License-Identifier: GPL-2.0-or-later
"""Prints the folder that has pages from the heaps of Python and Perl. The first run boots a guest to collect them."""

import argparse

from ..host import heaps_folder


def add_arguments(_: argparse.ArgumentParser) -> None:
    """It has no options."""


def main(_: argparse.Namespace) -> int:
    print(heaps_folder())
    return 0

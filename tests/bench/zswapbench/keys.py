# SPDX-License-Identifier: GPL-2.0-or-later
"""The lines of words and KEY=VALUE pairs that the benchmark's files are made of."""

import re
from collections.abc import Iterator
from pathlib import Path

from .host import BenchError, read_text

Keys = dict[str, str]


def read_lines(path: Path) -> Iterator[tuple[str, list[str]]]:
    """Yields the place and the words of each line that is neither empty nor a comment."""
    for number, line in enumerate(read_text(path).split("\n"), 1):
        words = line.split()
        if words and not words[0].startswith("#"):
            yield f"{path}:{number}", words


def read_keys(where: str, patterns: Keys, words: list[str]) -> Keys:
    keys = {}
    for word in words:
        key, equals, value = word.partition("=")
        if not equals or key not in patterns:
            raise BenchError(f"{where}: unknown key '{word}'; there are: {' '.join(patterns)}")
        if not re.fullmatch(patterns[key], value):
            raise BenchError(f"{where}: bad value in '{word}': it must match {patterns[key]}")
        keys[key] = value
    return keys

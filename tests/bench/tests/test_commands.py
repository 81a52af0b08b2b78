# SPDX-License-Identifier: GPL-2.0-or-later
"""What all of the benchmark's commands have in common."""

import subprocess
import sys

import pytest

from zswapbench.host import BENCH

COMMANDS = sorted(path.stem for path in (BENCH / "zswapbench/commands").glob("[a-z]*.py"))


@pytest.mark.parametrize("command", COMMANDS)
def test_help_needs_no_installed_library(command):
    """With -S, Python finds only its standard library, as on a fresh machine."""
    words = [sys.executable, "-BS", "-m", "zswapbench", command, "--help"]
    done = subprocess.run(words, cwd=BENCH, capture_output=True, text=True, check=False)
    assert done.stdout.startswith(f"usage: {command} "), done.stderr

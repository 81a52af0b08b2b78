# SPDX-License-Identifier: GPL-2.0-or-later
"""The tree, and the shell functions that make the guests' images."""

import functools
import hashlib
import os
import re
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

Json = dict[str, Any]

BENCH = Path(__file__).resolve().parents[1]
TOP = BENCH.parents[1]
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "zswapd"


class BenchError(Exception):
    """Its message names the cause and the fix."""


def say(message: str) -> None:
    sys.stderr.write(f"bench: {message}\n")


def read_text(path: Path) -> str:
    try:
        return path.read_text("utf-8-sig")
    except UnicodeError:
        raise BenchError(f"{path} is not text in UTF-8: save it as that") from None


def digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:12]


@functools.cache
def _code_of(path: Path) -> str:
    comment = re.compile(r"\s*(#( |$)|//|;;+ |/\*.*\*/$|/\*[^/]*$|\*( |/$|$))")
    return "".join("".join(line.split()) for line in path.read_text().splitlines() if not comment.match(line))


def code_digest(paths: Iterable[Path]) -> str:
    """Lines of comment and white space change no result, so they are left out."""
    return digest("".join(_code_of(path) for path in sorted(paths) if path.is_file()))


@functools.cache
def shell(script: str, *arguments: str) -> str:
    """Runs a script that can call what tests/vm/host/images.sh has, and returns its output."""
    prelude = """. tools/common.sh; . tools/packages.sh; . tests/vm/host/images.sh
        need_packages "${vm_packages[@]}" >&2; """
    done = subprocess.run(
        ["bash", "-c", prelude + script, "bench", *arguments],
        cwd=TOP,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        text=True,
        check=False,
    )
    if done.returncode:
        raise BenchError("a guest's image could not be made; the lines above say why")
    return done.stdout.strip()


def kernel_release(guest: str) -> str:
    return shell('kernel=$(kernel_of "$1"); cat "$kernel/release"', guest)


def package_versions(guest: str, packages: Iterable[str]) -> dict[str, str]:
    """The version of everything in the guest's root, once these packages have been added to it."""
    script = """root=$(root_with "$(suite_of "$1")" $(printf '%s\\n' "${@:2}" | sort -u))
        grep -E '^(Package|Version): ' "$root/var/lib/dpkg/status" | cut -d ' ' -f 2"""
    words = shell(script, guest, *packages).split()
    return dict(zip(words[::2], words[1::2], strict=True))


def heaps_folder() -> Path:
    """Pages from the heaps of real programs, which guest/heaps.sh collects once."""
    script = """make_heaps() { tests/vm/run --quiet --out "$1" tests/bench/guest/heaps.sh; }
        cached heaps make_heaps "$1" """
    return Path(shell(script, code_digest([BENCH / "guest/heaps.sh"])))


def count_cores() -> int:
    """tools/test gives a job one core through the variable that nproc goes by."""
    return int(os.environ.get("OMP_NUM_THREADS") or len(os.sched_getaffinity(0)))

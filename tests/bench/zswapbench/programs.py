# SPDX-License-Identifier: GPL-2.0-or-later
"""The kinds of unit that are real programs. Each has a folder in tests/bench/programs."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Program:
    packages: tuple[str, ...]
    versioned: str  # This matches the packages whose version a result depends on.
    is_command: bool = False  # It runs once at each waking, and that is one operation.
    uses: tuple[str, ...] = ()  # It calls the functions of these other programs.


TEXT = "dict-gcide"

PROGRAMS = {
    "build": Program(("g++", "googletest", "make"), r"g\+\+-\d+|googletest", is_command=True),
    "compile": Program(("gcc", "libc6-dev", "libstb-dev", "make"), r"gcc-\d+|libstb-dev", is_command=True),
    "docker": Program(("docker.io", "redis-server", TEXT), r"docker\.io|redis-server", uses=("redis",)),
    "emacs": Program(("emacs-nox", TEXT), "emacs-nox"),
    "java": Program(("default-jdk-headless", TEXT), r"openjdk-\d+-jre-headless"),
    "postgres": Program(("postgresql",), r"postgresql-\d+", is_command=True),
    "python": Program(("python3", TEXT), r"python3\.\d+"),
    "redis": Program(("redis-server", TEXT), "redis-server"),
    "sqlite": Program(("sqlite3",), "sqlite3"),
    "tar": Program((), "tar", is_command=True),
}

# SPDX-License-Identifier: GPL-2.0-or-later
"""The machines that scenarios run on. tests/bench/scenarios/README has their keys."""

from dataclasses import dataclass

from .host import BENCH, BenchError
from .keys import Keys, read_keys, read_lines


@dataclass(frozen=True)
class Disk:
    latency_usec: int
    iops: int
    bps: int
    spins: bool = False


# These are round figures for each kind, at real speed.
DISKS = {
    "nvme": Disk(80, 200_000, 1500 * 10**6),
    "sata": Disk(150, 40_000, 450 * 10**6),
    "cloud": Disk(600, 3000, 125 * 10**6),
    "sd": Disk(500, 1500, 25 * 10**6),
    "hdd": Disk(0, 150, 150 * 10**6, spins=True),
}

# Each key has its default, and a pattern for its values.
_KEYS = {
    "guest": ("main", "old|main|stable|new"),
    "mem": ("192", "[1-9][0-9]{2,4}"),
    "extra": ("0", "0|-?[1-9][0-9]{0,4}"),
    "cpus": ("1", "[1-8]"),
    "mips": ("3000", "[1-9][0-9]{2,3}"),
    "shift": ("4", "[0-4]"),
    "stretch": ("1", "[1-9]"),
    "disk": ("nvme", "|".join(DISKS)),
    "partitions": ("n", "y|n"),
    "swap": ("ample", "ample|ram|[1-9][0-9]{1,4}"),
    "mglru": ("y", "y|n|kernel"),
    "thp": ("never", "always|madvise|never|kernel"),
    "swappiness": ("60", "200|1?[0-9]?[0-9]"),
    "shrinker": ("n", "y|n"),
    "compressor": ("lzo", "lzo|lz4|zstd"),
    "installed": ("off", "off|stock|zram|zram-only"),
}
PATTERNS = {key: pattern for key, (_, pattern) in _KEYS.items()}


def power_of_two(least: int) -> int:
    return 1 << (least - 1).bit_length()


@dataclass(frozen=True)
class Machine:
    name: str
    keys: Keys

    def __getitem__(self, key: str) -> str:
        return self.keys.get(key, _KEYS[key][0])

    def number(self, key: str) -> int:
        return int(self[key])

    @property
    def ample_mib(self) -> int:
        return power_of_two(3 * self.number("mem"))

    @property
    def swap_mib(self) -> int:
        return {"ample": self.ample_mib, "ram": self.number("mem")}.get(self["swap"]) or self.number("swap")

    @property
    def real_disk(self) -> Disk:
        return DISKS[self["disk"]]

    @property
    def slowed_disk(self) -> Disk:
        """The disk is slowed as much as the CPU, which keeps their proportion."""
        disk = self.real_disk
        thousandths = self.number("mips") << self.number("shift")
        return Disk(
            disk.latency_usec * thousandths // 1000,
            max(disk.iops * 1000 // thousandths, 1),
            disk.bps * 1000 // thousandths,
            disk.spins,
        )


def keys_of_machine(name: str) -> Keys:
    for where, words in read_lines(BENCH / "machines"):
        if words[0] == name:
            return read_keys(where, PATTERNS, words[1:])
    raise BenchError(f"no machine '{name}': tests/bench/machines lists them")

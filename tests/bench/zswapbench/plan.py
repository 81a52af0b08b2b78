# SPDX-License-Identifier: GPL-2.0-or-later
"""A trial: its guest case, and all that its result depends on."""

import json
import re
import shlex
import shutil
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from . import host
from .host import BENCH, TOP, BenchError, Json, code_digest, digest
from .machine import Machine, power_of_two
from .programs import PROGRAMS
from .scenario import Scenario

# This is the rival "tuned". tests/bench/grid runs the fixed settings that it is chosen from.
TUNED = "50-lz4-zsmalloc"

# The kernel takes 64 bytes for each page, and guest/trial.sh counts 98% of the rest.
_USABLE_SHARE = 0.98 * (1 - 64 / 4096)

_COMPRESSOR = "(lzo|lz4|zstd)"
_RIVALS = f"off|stock|zram|zram-only|pop|zswapd|module|[1-9][0-9]?S?(-{_COMPRESSOR}(-auto|-zsmalloc)?)?"


def product_digest() -> str:
    """zswapctl, with its planner for setup, takes no part in a trial."""
    folders = {*TOP.glob("src/*"), TOP / "kmod", TOP / "units"} - {TOP / "src/zswapctl", TOP / "src/setup"}
    return code_digest(path for folder in folders for path in folder.rglob("*"))


def _shell_array(words: Iterable[str]) -> str:
    return f"({shlex.join(words)})"


@dataclass(frozen=True)
class Trial:
    machine: Machine
    scenario: Scenario
    rival: str
    repeat: int  # It is also the seed of the loads.
    config: str = ""
    clock: str = "virtual"

    def __post_init__(self) -> None:
        if not re.fullmatch(_RIVALS, self.setting):
            raise BenchError(
                f"no rival '{self.rival}': use installed, off, stock, tuned, pop, zram, zswapd, module, "
                "or a limit such as 50, 50S, 50S-zstd or 75-lzo-auto"
            )

    @property
    def name(self) -> str:
        return f"{self.machine.name}.{self.scenario.name}.{self.rival}.{self.repeat}"

    @property
    def setting(self) -> str:
        """The rival as guest/rivals.sh knows it."""
        return {"installed": self.machine["installed"], "tuned": TUNED}.get(self.rival, self.rival)

    @property
    def runs_zswapd(self) -> bool:
        return self.rival in ("zswapd", "module") or self.rival.endswith("-auto")

    @property
    def uses_heap_pages(self) -> bool:
        return any(unit.uses_heap_pages for unit in self.scenario.units)

    @property
    def programs(self) -> list[str]:
        kinds = {unit.kind for unit in self.scenario.units if unit.kind in PROGRAMS}
        return sorted(kinds.union(*(PROGRAMS[kind].uses for kind in kinds)))

    @property
    def packages(self) -> list[str]:
        names = {name for kind in self.programs for name in PROGRAMS[kind].packages}
        if "docker.io" in names and self.machine["guest"] in ("stable", "new"):
            names.add("docker-cli")
        if any("oomd" in known.keys for known in self.scenario.slices):
            names.add("systemd-oomd")
        return sorted(names)

    @property
    def setup_script(self) -> str:
        """It makes the files of the units that have some. They are sized by all of RAM, of which a guest has less."""
        return "".join(
            f"(cd {unit.kind} && bash -euo pipefail setup.sh {unit.name} "
            f"{unit.number('size') * self.machine.number('mem') // 100})\n"
            for unit in self.scenario.units
            if (BENCH / "programs" / unit.kind / "setup.sh").exists()
        )

    @property
    def hardware(self) -> tuple[str, ...]:
        """The case's header lines. Trials that agree on them can start from copies of one machine."""
        machine, disk = self.machine, self.machine.real_disk
        has_files = not self.programs or any(unit.kind in ("reader", "backup") for unit in self.scenario.units)
        lines = {
            "clock": self.clock,
            "boot": "copy",
            "shift": machine["shift"],
            "mem": machine.number("mem") + machine.number("extra"),
            "cpus": machine["cpus"],
            "swap": power_of_two(machine.swap_mib),
            "data": machine.ample_mib if has_files else 0,
            "iops": disk.iops if self.clock == "real" else 0,
            "bps": disk.bps if self.clock == "real" else 0,
            "packages": " ".join(self.packages),
        }
        return tuple(f"# {key}: {value}" for key, value in lines.items() if value != "")

    @property
    def variables(self) -> list[str]:
        machine, scenario, disk = self.machine, self.scenario, self.machine.slowed_disk
        passed = ("mglru", "thp", "stretch", "swappiness", "shrinker", "compressor", "partitions")
        return [
            f"iops={disk.iops} bps={disk.bps} latency_usec={disk.latency_usec} rotational={disk.spins:d}",
            " ".join(f"{key}={machine[key]}" for key in passed),
            f"swap_mib={machine.swap_mib} seconds={scenario.seconds}",
            f"slices={_shell_array(known.text for known in scenario.slices)}",
            f"units={_shell_array(f'{unit.kind} {unit.text}' for unit in scenario.units)}",
            f"finite={_shell_array(unit.name for unit in scenario.units if unit.is_finite)}",
        ]

    @property
    def resizing(self) -> list[str]:
        """It keeps the loads at the sizes that they have without the extra RAM."""
        kib = round(self.machine.number("extra") * 1024 * _USABLE_SHARE)
        return [f"room_kib=$((room_kib - {kib}))"] if kib else []

    @property
    def scripts(self) -> list[Path]:
        """What the guest sources."""
        common = [BENCH / "guest" / name for name in ("rivals.sh", "units.sh", "trial.sh")]
        return common + [BENCH / "programs" / kind / "unit.sh" for kind in self.programs]

    @cached_property
    def depends(self) -> Json:
        guest = self.machine["guest"]
        versioned = "|".join(PROGRAMS[kind].versioned for kind in self.programs)
        rig = {*self.scripts, *TOP.glob("tests/vm/simdisk/*.c"), *TOP.glob("tests/load/*.[ch]")}
        rig -= set(TOP.glob("tests/load/test-*"))
        rig.update(path for kind in self.programs for path in (BENCH / "programs" / kind).iterdir())
        if self.uses_heap_pages:
            rig.add(BENCH / "guest/heaps.sh")
        versions = host.package_versions(guest, self.packages) if self.programs else {}
        depends = {
            "kernel": host.kernel_release(guest),
            "packages": {name: version for name, version in versions.items() if re.fullmatch(versioned, name)},
            "rig": code_digest(rig),
            "case": digest("\n".join([*self.hardware, *self.variables, *self.resizing, self.setting])),
        }
        return depends | ({"product": digest(product_digest() + self.config)} if self.runs_zswapd else {})

    @property
    def key(self) -> str:
        return digest(json.dumps([self.depends, self.repeat], sort_keys=True))

    def write_case(self, folder: Path) -> Path:
        lines = [*self.hardware, f"# timeout: {self.scenario.seconds * self.machine.number('stretch') + 900}"]
        if self.setup_script:
            lines.append(f"# setup: {self._write_setup(folder)}")
        lines += [*self.variables, f"seed={self.repeat} config={shlex.quote(self.config)}"]
        lines += [f". $SRC/{path.relative_to(TOP)}" for path in self.scripts]
        lines += [*self.resizing, f"trial {shlex.quote(self.name)} {self.setting}"]
        path = folder / f"{self.name}.sh"
        path.write_text("\n".join(lines) + "\n")
        return path

    def _write_setup(self, parent: Path) -> Path:
        folder = parent / f"setup-{digest(self.setup_script)}"
        if not folder.exists():
            for kind in self.programs:
                if (BENCH / "programs" / kind / "setup.sh").exists():
                    shutil.copytree(BENCH / "programs" / kind, folder / kind, ignore=shutil.ignore_patterns("unit.sh"))
            (folder / "run").write_text(self.setup_script)
        return folder


def combine(machine: Machine, scenario: Scenario, rivals: Iterable[str], repeats: int, **options: str) -> list[Trial]:
    return [Trial(machine, scenario, rival, n, **options) for rival in rivals for n in range(1, repeats + 1)]

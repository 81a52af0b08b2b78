# SPDX-License-Identifier: GPL-2.0-or-later
"""Makes up a scenario from a seed. A seed must keep its scenario, so the order of the draws here must not change."""

_MODULUS = 2**31 - 1


class _Dice:
    """This is the MINSTD generator. Python does not promise that its own will give the same choices for ever."""

    def __init__(self, seed: int) -> None:
        self.state = 1 + seed % (_MODULUS - 1)
        # Near seeds would start alike.
        for _ in range(3):
            self.state = 1 + (self.below(_MODULUS - 1) + seed * seed % 1000003) % (_MODULUS - 1)

    def below(self, count: int) -> int:
        self.state = self.state * 48271 % _MODULUS
        return int(self.state / _MODULUS * count)

    def between(self, low: int, high: int) -> int:
        return low + self.below(high - low + 1)

    def chance(self, percent: int) -> bool:
        return self.below(100) < percent

    def one_of(self, words: str) -> str:
        return words.split()[self.below(len(words.split()))]

    def share(self, size: float, low: int, high: int) -> int:
        return int(size * self.between(low, high) / 100)


class _Inventor(_Dice):
    def __init__(self, seed: int, *, small: bool, cold: bool) -> None:
        super().__init__(seed)
        self.small, self.cold = small, cold
        # With `cold`, services and idle units fill their memory early, and all else comes after this quiet time.
        self.quiet_seconds = 300 if cold else 0
        self.lines = [f"# Made up from {'small ' if small else ''}seed {seed}."]
        self.slices = ""
        self.guaranteed = 0

    def key(self, name: str, value: object) -> None:
        self.lines[-1] += f" {name}={value}"

    def add_timetable(self, kind: str, start: int) -> None:
        early = kind in ("service", "idle")
        self.key("start", start if early else start + self.quiet_seconds)
        if early and self.cold:
            self.key("reclaim", "cold")
        if kind in ("batch", "backup"):
            self.key("for", self.between(20, 30))
            if self.chance(30):
                self.key("every", self.between(35, 45))
        elif kind == "service" and self.chance(40):
            self.key("wake", self.quiet_seconds + start + self.between(20, 30))
            if self.chance(40):
                self.key("for", self.between(8, 12))
                self.key("every", self.between(20, 25))
        elif kind == "service" and self.cold:
            self.key("wake", self.quiet_seconds + start)

    def add_limits(self, size: int, *, may_guarantee: bool) -> None:
        """Guarantees add up to at most half of RAM, so that the kernel can keep them all."""
        if self.chance(30):
            self.key(self.one_of("max max high"), 8 + self.share(size, 35, 80))
        elif may_guarantee and self.chance(40):
            guarantee = min(self.share(size, 40, 80), 50 - self.guaranteed)
            if guarantee >= 10:
                self.key(self.one_of("min min low"), guarantee)
                self.guaranteed += guarantee

    def add_container_limits(self, size: int) -> None:
        """With Docker's defaults, the swap limit equals the memory limit."""
        limit = 8 + self.share(size, 45, 80)
        self.key("max", limit)
        self.key("swap", limit if self.chance(70) else self.share(size, 40, 120))

    def add_circumstances(self, kind: str, size: int) -> None:
        sliced = self.slices and self.chance(60)
        if sliced:
            self.key("in", self.one_of(self.slices))
        if self.chance(25):
            self.add_container_limits(size)
        elif not sliced or self.chance(30):
            self.add_limits(size, may_guarantee=not sliced and kind in ("service", "idle"))
        if self.chance(15):
            self.key("then", f"{8 + self.share(size, 45, 110)}@{self.quiet_seconds + self.between(40, 120)}")
        if kind in ("reader", "backup"):
            return
        # A unit with writeback off must fit in a stock pool, or the machine hangs whatever runs on it.
        if size <= 45 and not {"pages=70", "pages=100"} & set(self.lines[-1].split()) and self.chance(35):
            self.key("writeback", "off")
        elif self.chance(20):
            self.key("writeback", "protect")
        elif not self.cold and kind != "batch" and self.chance(20):
            self.key("reclaim", "cold")

    def add_unit(self, kind: str, name: str, size: int) -> None:
        self.lines.append(f"{kind} {name}")
        self.key("size", 2 * size if kind == "backup" else size)
        if kind not in ("reader", "backup"):
            self.key("pages", self.one_of("python python perl 10 30 45 70 100"))
        if kind not in ("idle", "backup"):
            if self.chance(60):
                self.key("hot", self.share(size, 20, 80))
            if self.chance(50):
                self.key("rate", self.one_of("50 100 200 400"))
        self.add_timetable(kind, self.between(0, 5 if kind == "idle" else 20))
        if self.small:
            self.add_limits(size, may_guarantee=kind in ("service", "idle"))
        else:
            self.add_circumstances(kind, size)

    def add_slice(self, name: str, total: float) -> None:
        self.lines.append(f"slice {name}")
        self.slices += f" {name}"
        if self.chance(40):
            self.key(self.one_of("max max high"), self.share(total, 30, 60))
        if self.chance(40):
            self.key("swap", self.share(total, 40, 150))
        if name == "p" and self.chance(40):
            self.key("oomd", self.one_of("50 60 80"))

    def add_latecomer(self) -> None:
        """This job comes when the pool has had time to grow, and takes much of RAM."""
        self.lines.append("batch z")
        self.key("size", self.between(30, 60))
        self.key("pages", self.one_of("python 10 45 100"))
        self.key("start", self.quiet_seconds + self.between(120, 135))
        if self.chance(60):
            self.key("swap", 0)

    def add_grower(self) -> None:
        """This service earns a large pool, and then rests."""
        self.lines.append("service a")
        self.key("size", self.between(125, 170))
        self.key("pages", self.one_of("perl 30 45 55"))
        self.key("for", self.quiet_seconds + self.between(95, 115))
        if self.slices and self.chance(30):
            self.key("in", "p")

    def add_machine(self) -> None:
        self.lines.append("machine")
        self.key("mem", self.one_of("192 192 176" if self.small else "320 320 320 384"))
        disks = "nvme nvme sata sata cloud sd hdd" if self.small else "nvme nvme nvme sata sata sata cloud hdd"
        self.key("disk", self.one_of(disks))
        self.key("mglru", self.one_of("y y n"))
        if not self.small:
            self.key("guest", self.one_of("main main main new old"))
            self.key("thp", self.one_of("never never always"))
            self.key("swappiness", self.one_of("60 60 60 60 60 0"))
        self.lines.append(f"seconds {(75 if self.small else 160) + self.quiet_seconds}")

    def add_all(self) -> None:
        self.add_machine()
        count, total = self.between(2, 4), self.between(130, 230)
        if not self.small and self.chance(55):
            self.add_slice("p", total)
            if self.chance(50):
                self.add_slice("p-q", total * 2 / 3)
        grows = not self.small and self.chance(35)
        if grows:
            self.add_grower()
            count -= 1
            total = 20 * count
        else:
            self.add_unit(self.one_of("service service reader"), "a", self.share(total / count, 60, 140))
        for name in "abcd"[1:count]:
            kind = self.one_of("idle idle service service reader batch backup")
            self.add_unit(kind, name, self.share(total / count, 60, 140))
        if grows or (not self.small and self.chance(25)):
            self.add_latecomer()


def invent(seed: int, *, small: bool = False, cold: bool = False) -> str:
    inventor = _Inventor(seed, small=small, cold=cold)
    inventor.add_all()
    return "\n".join(inventor.lines) + "\n"

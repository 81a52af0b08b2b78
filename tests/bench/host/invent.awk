# SPDX-License-Identifier: GPL-2.0-or-later
# Makes up a scenario from the variables `seed`, `small` and `cold`. It has its own generator, since each awk's rand() differs.

function below(n) {
	state = state * 48271 % 2147483647
	return int(state / 2147483647 * n)
}

function between(low, high) { return low + below(high - low + 1) }

function chance(percent) { return below(100) < percent }

function one_of(words,  list, count) {
	count = split(words, list)
	return list[1 + below(count)]
}

function key(name, value) { line = line " " name "=" value }

# With `cold`, services and idle units fill their memory early, and all else comes after this quiet time.
function quiet_seconds() { return cold ? 300 : 0 }

function share(size, low, high) { return int(size * between(low, high) / 100) }

function add_timetable(kind, start,  early, wakes) {
	early = kind == "service" || kind == "idle"
	key("start", early ? start : start + quiet_seconds())
	if (early && cold)
		key("reclaim", "cold")
	if (kind == "batch" || kind == "backup") {
		key("for", between(20, 30))
		if (chance(30))
			key("every", between(35, 45))
	} else if (kind == "service" && chance(40)) {
		wakes = 1
		key("wake", quiet_seconds() + start + between(20, 30))
		if (chance(40)) {
			key("for", between(8, 12))
			key("every", between(20, 25))
		}
	}
	if (kind == "service" && cold && !wakes)
		key("wake", quiet_seconds() + start)
}

# Guarantees add up to at most half of RAM, so that the kernel can keep them all.
function add_limits(kind, size,  guarantee) {
	if (chance(30)) {
		key(one_of("max max high"), 8 + share(size, 35, 80))
	} else if ((kind == "service" || kind == "idle") && chance(40)) {
		guarantee = share(size, 40, 80)
		if (guarantee > 50 - guaranteed)
			guarantee = 50 - guaranteed
		if (guarantee >= 10) {
			key(one_of("min min low"), guarantee)
			guaranteed += guarantee
		}
	}
}

function add_unit(kind, name, size) {
	line = kind " " name
	key("size", kind == "backup" ? 2 * size : size)
	if (kind != "reader" && kind != "backup")
		key("pages", one_of("python python perl 10 30 45 70 100"))
	if (kind != "idle" && kind != "backup") {
		if (chance(60))
			key("hot", share(size, 20, 80))
		if (chance(50))
			key("rate", one_of("50 100 200 400"))
	}
	add_timetable(kind, kind == "idle" ? between(0, 5) : between(0, 20))
	if (small)
		add_limits(kind, size)
	else
		add_circumstances(kind, size)
	print line
}

# With Docker's defaults, the swap limit equals the memory limit.
function add_container_limits(size,  limit) {
	limit = 8 + share(size, 45, 80)
	key("max", limit)
	key("swap", chance(70) ? limit : share(size, 40, 120))
}

function later_limit(size,  limit) {
	limit = 8 + share(size, 45, 110)
	return limit "@" (quiet_seconds() + between(40, 120))
}

# A unit with writeback off must fit in a stock pool, or the machine hangs whatever runs on it.
function add_circumstances(kind, size,  sliced) {
	sliced = slices != "" && chance(60)
	if (sliced)
		key("in", one_of(slices))
	if (chance(25))
		add_container_limits(size)
	else if (!sliced || chance(30))
		add_limits(sliced ? "" : kind, size)
	if (chance(15))
		key("then", later_limit(size))
	if (kind == "reader" || kind == "backup")
		return
	if (size <= 45 && line !~ /pages=(70|100)/ && chance(35))
		key("writeback", "off")
	else if (chance(20))
		key("writeback", "protect")
	else if (!cold && kind != "batch" && chance(20))
		key("reclaim", "cold")
}

function add_slice(name, total) {
	line = "slice " name
	slices = slices " " name
	if (chance(40))
		key(one_of("max max high"), share(total, 30, 60))
	if (chance(40))
		key("swap", share(total, 40, 150))
	if (name == "p" && chance(40))
		key("oomd", one_of("50 60 80"))
	print line
}

# This job comes when the pool has had time to grow, and takes much of RAM.
function add_latecomer() {
	line = "batch z"
	key("size", between(30, 60))
	key("pages", one_of("python 10 45 100"))
	key("start", quiet_seconds() + between(120, 135))
	if (chance(60))
		key("swap", 0)
	print line
}

# This service earns a large pool, and then rests.
function add_grower() {
	line = "service a"
	key("size", between(125, 170))
	key("pages", one_of("perl 30 45 55"))
	key("for", quiet_seconds() + between(95, 115))
	if (slices != "" && chance(30))
		key("in", "p")
	print line
}

function add_machine() {
	line = "machine"
	key("mem", one_of(small ? "192 192 176" : "320 320 320 384"))
	key("disk", one_of(small ? "nvme nvme sata sata cloud sd hdd" : "nvme nvme nvme sata sata sata cloud hdd"))
	key("mglru", one_of("y y n"))
	if (!small) {
		key("guest", one_of("main main main new old"))
		key("thp", one_of("never never always"))
		key("swappiness", one_of("60 60 60 60 60 0"))
	}
	print line
	print "seconds " ((small ? 75 : 160) + quiet_seconds())
}

BEGIN {
	# Near seeds would start alike.
	state = 1 + seed % 2147483646
	for (i = 0; i < 3; i++)
		state = 1 + (below(2147483646) + seed * seed % 1000003) % 2147483646

	print "# Made up from " (small ? "small " : "") "seed " seed "."
	add_machine()

	count = between(2, 4)
	total = between(130, 230)
	if (!small && chance(55)) {
		add_slice("p", total)
		if (chance(50))
			add_slice("p-q", total * 2 / 3)
	}
	grows = !small && chance(35)
	if (grows) {
		add_grower()
		total = 20 * --count
	} else {
		add_unit(one_of("service service reader"), "a", share(total / count, 60, 140))
	}
	for (i = 2; i <= count; i++)
		add_unit(one_of("idle idle service service reader batch backup"), substr("abcd", i, 1), share(total / count, 60, 140))
	if (grows || (!small && chance(25)))
		add_latecomer()
}

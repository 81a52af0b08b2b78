# SPDX-License-Identifier: GPL-2.0-or-later
# Makes up a scenario from the variable `seed`. It has its own generator, since each awk's rand() differs.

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
	add_limits(kind, size)
	print line
}

BEGIN {
	# Near seeds would start alike.
	state = 1 + seed % 2147483646
	for (i = 0; i < 3; i++)
		state = 1 + (below(2147483646) + seed * seed % 1000003) % 2147483646

	print "# Made up from seed " seed "."
	line = "machine"
	key("mem", one_of("192 192 176"))
	key("disk", one_of("nvme nvme sata sata cloud sd hdd"))
	key("mglru", one_of("y y n"))
	print line
	print "seconds " (75 + quiet_seconds())

	count = between(2, 4)
	total = between(130, 230)
	add_unit(one_of("service service reader"), "a", share(total / count, 60, 140))
	for (i = 2; i <= count; i++)
		add_unit(one_of("idle idle service service reader batch backup"), substr("abcd", i, 1), share(total / count, 60, 140))
}

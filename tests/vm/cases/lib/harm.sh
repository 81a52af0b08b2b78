# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# What the harm-* cases share. With "--env RIVAL=off" or "stock" they run without zswapd, as a control.

RIVAL=${RIVAL:-zswapd}
harms=()

# Cases that share a boot share this disk, and each needs most of it.
[[ ! -d /data ]] || find /data -type f -delete

start_rival() {
	case $RIVAL in
	zswapd) systemctl start zswapd ;;
	stock) set_knob enabled Y ;;
	esac
}

# The same, but zswapd has the limit that an earlier load might have earned.
start_with_large_pool() {
	[[ $RIVAL != zswapd ]] || set_knob max_pool_percent 55
	# Linux 6.1 would keep the pool small enough to hibernate.
	has_shrinker || echo 'hibernation_room = no' >/etc/zswapd.conf
	start_rival
}

# switch_to RIVAL: for a case that compares them, each from an empty pool.
switch_to() {
	RIVAL=$1
	systemctl stop zswapd
	swapoff -a && swapon "$SWAP_DEVICE"
	set_knob enabled N
	start_rival
}

# Linux 6.1 has no shrinker, and no memory.zswap.writeback either.
has_shrinker() { has_knob shrinker_enabled; }

now_msec() { echo $((10#$(cut -d ' ' -f 1 /proc/uptime | tr -d .) * 10)); }

# harm MESSAGE: the case goes on, so that one run shows every input that fails.
harm() {
	log "HARM: $*"
	harms+=("$*")
}

assert_no_harm() { ((${#harms[@]} == 0)) || fail "${#harms[@]} harms, the first being: ${harms[0]}"; }

# finishes NAME SYSTEMD-RUN-OPTION... zswapload ARGUMENT...: it ends by itself, with its data intact.
finishes() {
	local started=$SECONDS
	if systemd-run --quiet --collect --wait --unit="$1" -p RuntimeMaxSec=300 "${@:2}" --quiet --json /dev/null; then
		log "$1 finished in $((SECONDS - started)) s"
	else
		journal_of zswapd | tail -n 12
		dmesg | grep -E ' (memory|swap): usage|\] (zswap|swapcached|file_writeback) [0-9]' | tail -n 5 || true
		harm "$1 did not finish"
	fi
}

# sleeper NAME SIZE RANDOM [SYSTEMD-RUN-OPTION...]: returns once it has filled its memory.
sleeper() {
	start_unit "$1" -p Type=notify "${@:4}" zswapload --quiet --json "$PWD/$1.json" --size "$2" --random "$3" \
		fill ready "wait:file=$PWD/$1.wake" verify
}

# The same, and it has slept for long enough to count as idle.
idler() {
	sleeper "$@"
	sleep 12
}

# wake NAME: the sleeper reads all of its pages, and finds them intact.
wake() {
	: >"$1.wake"
	wait_for 400 test -e "$1.json"
	assert_json "$(<"$1.json")" .ok
}

# make_slice NAME SETTING...
make_slice() {
	printf '%s\n' '[Slice]' "${@:2}" >"/run/systemd/system/$1.slice"
	systemctl daemon-reload
}

# make_file PATH SIZE: for a reader, and not in the page cache.
make_file() {
	zswapload --quiet --file "$1" --size "$2" fill >/dev/null
	sync
	echo 1 >/proc/sys/vm/drop_caches
}

# reader PATH SECONDS [SYSTEMD-RUN-OPTION...]: reads the file in order, and then at random.
reader() { finishes reader "${@:3}" zswapload --file "$1" verify "run:time=$2s,work=25us"; }

mib() { echo $(($(<"$1") >> 20)); }
pool_percent() { echo $((100 * $(meminfo_kib Zswap) / $(meminfo_kib MemTotal))); }
file_is() { [[ $(<"$1") == "$2" ]]; }

# decisions KNOB [REASON-REGEX]: how many zswapd has made.
decisions() {
	[[ $RIVAL == zswapd ]] || { echo 0 && return; }
	zswapctl metrics | awk -v row="^zswapd_decisions_total.knob=\"$1\",reason=\"(${2:-.*})\"" \
		'$1 ~ row { n += $2 } END { print n + 0 }'
}

# start_oomd SETTING...: it watches testuser.slice as it would a desktop's user, with these lines in oomd.conf.
start_oomd() {
	make_slice testuser ManagedOOMMemoryPressure=kill ManagedOOMMemoryPressureLimit=50% ManagedOOMSwap=kill
	mkdir -p /run/systemd/oomd.conf.d
	printf '%s\n' '[OOM]' "$@" >/run/systemd/oomd.conf.d/test.conf
	systemctl restart systemd-oomd testuser.slice
	wait_for 30 is_watched_by_oomd
}

is_watched_by_oomd() { grep -q 'Path: /testuser.slice' <<<"$(oomctl)"; }

# For the cases that hibernate: 9p does not survive that, and the guest resumes from a reboot.
prepare_to_hibernate() {
	rm -f /etc/systemd/system/systemd-logind.service
	mkdir -p /run/systemd/sleep.conf.d
	# The kernel refuses to suspend within 2 s of the alarm, and a slow guest takes seconds to get that far.
	printf '%s\n' '[Sleep]' HibernateMode=reboot HibernateDelaySec=15s >/run/systemd/sleep.conf.d/test.conf
	# The clock's alarm can wake the machine a second early, which systemd would take for the user's wish.
	install -D /dev/stdin /usr/lib/systemd/system-sleep/linger <<<$'#!/bin/sh\n[ "$1" = pre ] || sleep 3'
	systemctl daemon-reload
	systemctl start systemd-logind
	umount /mnt/{run,out,src}
	modprobe -r 9p 9pnet_virtio
}

images() { dmesg | grep -c 'pages for snapshot' || true; }

# hibernates VERB: "systemctl VERB" writes an image, and the machine comes back from it.
hibernates() {
	local before messages unit=systemd-$1.service
	before=$(images)
	# Without EFI, systemd 255 and later wants the device set; before that it sets it by itself.
	[[ $GUEST != new ]] || cp "/sys/block/${SWAP_DEVICE##*/}/dev" /sys/power/resume
	systemctl "$1"
	wait_for 300 journal_has "$unit" '^(Finished|Failed to start) '
	journal_of "$unit"
	assert journal_has "$unit" '^Finished '
	assert_eq "$(images)" $((before + 1)) 'the number of images'
	# The kernel that wrote the image said so; the one that came out of it never did.
	messages=$(dmesg | tac | sed '/hibernation entry/q')
	# zswapd-policy(7) has this known fault of the newest kernel's own writeback.
	[[ $GUEST != new ]] || messages=$(grep -v 'kworker.*page allocation failure' <<<"$messages")
	refute grep -qE 'Image saving|page allocation failure' <<<"$messages"
}

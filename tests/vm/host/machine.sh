# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash disable=SC2154 # top and the run's options come from tests/vm/run
# Starts and stops QEMU.

kernel_arguments=(console=ttyS0 loglevel=5 systemd.show_status=error oops=panic panic_on_warn=1
	tsc=reliable clocksource=tsc no_timer_check mitigations=off cryptomgr.notests apparmor=0 audit=0)

# /dev/kvm can open and still not run a guest, as in some nested machines: so boot a kernel to its first line.
kvm_works() {
	[[ -w /dev/kvm ]] && grep -qwE 'vmx|svm' /proc/cpuinfo &&
		grep -qs 'Linux version' < <(timeout 5 qemu-system-x86_64 -accel kvm -cpu host -nodefaults -display none \
			-no-reboot -serial stdio -kernel "$1" -append 'console=ttyS0 panic=-1' 2>&1 </dev/null)
}

# QEMU splits its options at commas.
qemu_path() { echo "${1//,/,,}"; }

is_virtual() { [[ ${machine[clock]} == virtual ]]; }

# add_disk FILE OPTIONS: the options are for the real clock. QEMU's own disks run on that, so the virtual one has simdisk.
add_disk() {
	local id=disk${#qemu[@]} keep=off
	[[ $dir != "$original" ]] || keep=on
	if is_virtual; then
		qemu+=(-object "memory-backend-file,id=$id,mem-path=$(qemu_path "$1"),size=$(stat -c %s "$1"),share=$keep"
			-device "ivshmem-plain,memdev=$id,master=on")
	else
		qemu+=(-drive "file=$(qemu_path "$1"),format=raw,if=virtio,$2")
	fi
}

# make_disks FOLDER
make_disks() {
	local dir=$1 disk packages fstab=$1/boot/etc/fstab
	read -ra packages <<<"${machine[packages]}"
	disk=$(setup=${machine[setup]} disk_of "$guest" "${packages[@]}")
	if [[ $original ]]; then cp --reflink=auto "$disk" "$dir/root.img"; else ln -s "$disk" "$dir/root.img"; fi
	truncate -s "${machine[swap]}M" "$dir/swap.img"
	chmod 600 "$dir/swap.img"
	mkswap -q "$dir/swap.img"
	printf '%s\n' '/dev/vda / ext4 noatime 0 0' '/dev/vdb none swap sw 0 0' >"$fstab"
	((machine[data])) || return 0
	mke2fs -q -t ext4 -O ^has_journal -E lazy_itable_init=0 "$dir/data.img" "${machine[data]}M" >/dev/null
	echo '/dev/vdc /data ext4 noatime 0 0' >>"$fstab"
}

# add_disks FOLDER
add_disks() {
	local throttle="cache=unsafe,throttling.iops-total=${machine[iops]},throttling.bps-total=${machine[bps]}"
	add_disk "$(realpath "$1/root.img")" snapshot=on
	add_disk "$1/swap.img" "$throttle"
	((machine[data] == 0)) || add_disk "$1/data.img" "$throttle"
}

# add_share TAG FOLDER [OPTIONS]
add_share() {
	qemu+=(-virtfs "local,mount_tag=$1,path=$(qemu_path "$2"),security_model=none,multidevs=remap${3:+,$3}")
}

# add_shares FOLDER: the virtual clock leaps while the guest waits for the host, so there a case gets copies.
add_shares() {
	local copies=$1/boot/mnt
	add_share run "$1"
	if is_copy "$1"; then
		return
	elif is_virtual; then
		mkdir -p "$copies"/{out,src}
		[[ ${machine[install]} == debs ]] || git -C "$top" ls-files -z --cached --others --exclude-standard |
			tar -C "$top" -c --null --ignore-failed-read --warning=no-failed-read -T - | tar -C "$copies/src" -x
		[[ -z $share ]] || cp -r "$share" "$copies/share"
	else
		add_share out "$out"
		[[ ${machine[install]} == debs ]] || add_share src "$top" readonly=on
		[[ -z $share ]] || add_share share "$share" readonly=on
	fi
}

# use_qemu_of SUITE: it runs from that release's root, with the libraries there.
use_qemu_of() {
	local root
	root=$(root_with "$1" qemu-system-x86)
	qemu=("$root/usr/lib/x86_64-linux-gnu/ld-linux-x86-64.so.2" --library-path "$root/usr/lib/x86_64-linux-gnu"
		"$root/usr/bin/${qemu[0]}" -L "$root/usr/share/qemu" -L "$root/usr/share/seabios" "${qemu[@]:1}")
}

# start_machine FOLDER: boots the machine that the array `machine` describes, and sets qemu_pid.
# What is in FOLDER/boot is copied over the guest's root.
start_machine() {
	local dir=$1 kernel initramfs qemu arguments=${kernel_arguments[*]}
	kernel=$(kernel_of "$guest")/vmlinux
	# QEMU loads an unpacked kernel again at each reset, and waking from suspend is one.
	[[ ${machine[cmdline]} != *guest.resume* ]] || kernel=$(find "${kernel%/*}/files" -type f -name 'vmlinuz*' -print -quit)
	initramfs=$(initramfs_of "$guest")
	# Under KASAN, ACPI's table of interrupts takes longer to work out than the kernel allows.
	[[ $guest != debug ]] || arguments+=' acpi=off'

	qemu=(qemu-system-x86_64 -nodefaults -display none -m "${machine[mem]}" -smp "${machine[cpus]}"
		-serial "file:$dir/console" -serial "file:$dir/log"
		-kernel "$kernel" -initrd "$initramfs")
	if is_virtual; then
		qemu+=(-accel "tcg,thread=single" -icount "shift=${machine[shift]},sleep=off" -rtc clock=vm)
		# idle= keeps ACPI's idle driver out of nopidle's way.
		arguments+=' guest.virtual idle=halt'
	elif [[ -n $parallel ]]; then
		qemu+=(-accel "tcg,thread=multi")
		[[ $parallel == host ]] || use_qemu_of "$parallel"
	elif [[ ${ZSWAPD_ACCEL:-kvm} == kvm ]] && kvm_works "$kernel"; then
		qemu+=(-accel kvm -cpu host)
	else
		# With a thread for each CPU, QEMU 7.2 can run stale code after the kernel patches itself.
		qemu+=(-accel "tcg,thread=single")
	fi
	is_copy "$dir" || make_disks "$dir"
	add_disks "${original:-$dir}"
	add_shares "$dir"
	[[ -z $original ]] || add_monitor "$dir"
	(cd "$dir/boot" && tar --owner=0 --group=0 --mode=go+rX,go-w -cf ../boot.tar -- *)

	touch "$dir"/{console,log}
	TMPDIR=$dir "${qemu[@]}" -append "$arguments ${machine[cmdline]}" </dev/null &>>"$dir/qemu.log" &
	qemu_pid=$!
}

# The disks are thrown away, so there is nothing to shut down for.
stop_machine() {
	[[ -n ${qemu_pid-} ]] || return 0
	{ kill -KILL "$qemu_pid" && wait "$qemu_pid"; } 2>/dev/null || true
	# If QEMU never started, this still waits for it.
	[[ -z ${monitor_pid-} ]] || kill "$monitor_pid" 2>/dev/null || true
	qemu_pid='' monitor_pid=''
}

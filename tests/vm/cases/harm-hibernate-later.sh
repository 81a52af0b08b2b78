# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash source-path=SCRIPTDIR
# With a resume device set, even a bare write to /sys/power/state works. So does suspend-then-hibernate with none.
# guests: main new old
# boot: own
# cmdline: guest.resume
# swap: 3072
# timeout: 600
# shellcheck source=lib/harm.sh
. "$SRC/tests/vm/cases/lib/harm.sh"

prepare_to_hibernate
# On Linux 6.1 a large pool needs hibernation_room = no, which gives up what this case tests.
if has_shrinker; then start_with_large_pool; else start_rival; fi
sleeper idle 820M 30
# Not test_resume, which needs RAM for the image beside the running system.
echo reboot >/sys/power/disk
echo disk >/sys/power/state
systemctl stop idle

# Linux 6.1 cannot unset the device.
[[ $GUEST == old ]] || echo 0:0 >/sys/power/resume
sleeper idle 820M 30
[[ $RIVAL != zswapd || $GUEST == old ]] || assert_num "$(pool_percent)" -gt 38 'with no resume device, the pool'
hibernates suspend-then-hibernate
wake idle

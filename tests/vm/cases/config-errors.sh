# SPDX-License-Identifier: GPL-2.0-or-later
# A bad file at start changes nothing and causes no restart; at reload it fails, and the running config stays.
# guests: main new
# long on: new
# long because: CI has the time for one kernel, and runs it on main

before=$(all_knobs)
printf 'enabled = yes\nmax_pool_percent = 33\ncompresor = lz4\n' >/etc/zswapd.conf
refute systemctl start zswapd
# A unit that is going to be restarted is "activating", never "failed".
wait_for 30 systemctl is-failed --quiet zswapd
assert_eq "$(systemctl show --value -p NRestarts zswapd)" 0 restarts
assert_eq "$(all_knobs)" "$before" knobs
wait_for 30 journal_has zswapd '/etc/zswapd.conf:3: unknown key "compresor"; did you mean "compressor"'

log 'as saved on Windows, and with a drop-in'
printf 'Enabled = Y\r\nzswap.max_pool_percent = "33 %%" ; a third' | iconv -t UTF-16 >/etc/zswapd.conf
mkdir -p /etc/zswapd.conf.d
echo 'accept_threshold = 77' >/etc/zswapd.conf.d/local.conf
systemctl start zswapd
wait_for 30 knob_is accept_threshold_percent -eq 77
assert_eq "$(knob enabled) $(knob max_pool_percent)" 'Y 33'
pid=$(systemctl show --value -p MainPID zswapd)
refute grep -q gconv "/proc/$pid/maps"
assert_json "$(as_user zswapctl config show --json)" '.config.zswap.max_pool_percent == 33 and
	.origins.zswap.accept_threshold_percent == "/etc/zswapd.conf.d/local.conf:1"'

log 'a good line and a bad one at reload'
printf 'max_pool_percent = 44\naccept_threshold = 0.5\n' >/etc/zswapd.conf.d/local.conf
refute systemctl reload zswapd
wait_for 30 journal_has zswapd 'Keeping the running config: /etc/zswapd.conf.d/local.conf:2: "0.5"'
assert_json "$(zswapctl status --json)" ".daemon.reload_failed and .daemon.pid == $pid"
assert_eq "$(knob max_pool_percent) $(knob accept_threshold_percent)" '33 77'
assert_json "$(zswapctl config check --json)" '.valid == false and (.error | contains("local.conf:2"))'

log 'mended, with a setting that new kernels lack'
printf 'max_pool_percent = 44\nzpool = zsmalloc\n' >/etc/zswapd.conf.d/local.conf
systemctl reload zswapd
wait_for 30 knob_is max_pool_percent -eq 44
assert_json "$(zswapctl status --json)" '.daemon.reload_failed == false'
if has_knob zpool; then warnings=0; else warnings=1; fi
assert_json "$(as_user zswapctl config check --json)" ".valid and (.warnings | length) == $warnings"

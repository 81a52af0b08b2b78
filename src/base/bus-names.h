/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/*
 * The control interface on the system bus. Anyone may call the Get methods; the others need root.
 * Text that names a cgroup is escaped as in base/escape.h, in both directions.
 *
 *   GetStatus() -> s                 JSON: "state", "reason" and "daemon", as in "zswapctl status --json"
 *   GetHistory() -> s                JSON, as "zswapctl history --json"
 *   GetCgroups() -> s                JSON: the policy's verdict for each cgroup
 *   GetRecord() -> s                 JSON: the "tallies" that may not be in the record's file yet
 *   GetMetrics() -> s                Prometheus text, as in the textfile
 *   Reload()
 *   Set(s key, s value, t usec)      usec is how long the override lasts; 0 is until reboot
 *   SetWriteback(s glob, s mode, t usec)
 *   SetReclaim(s glob, s mode, t usec)
 *   Auto(s key)                      a key or a cgroup glob; "" hands back everything
 *   Drain(s cgroup, u percent) -> s  JSON: its progress. "" is the whole pool. Ends 5 s after the last call
 *   DrainForHibernation() -> s       the same, as far as an image needs; the pool stays so until EndDrain()
 *   EndDrain()
 */
#define BUS_NAME "org.zswapd.Daemon1"
#define BUS_PATH "/org/zswapd/Daemon1"
#define BUS_INTERFACE BUS_NAME

/*
 * zswapd asks zswap-restore for one cgroup at a time, with the packet "PERCENT PATH". PERCENT is the part
 * of each mapping that is wanted. The answer is "done". Closing the connection ends the work at once.
 */
#define RESTORE_SOCKET "/run/zswap-restore.socket"

#define STATE_DIR "/var/lib/zswapd"
#define RUNTIME_DIR "/run/zswapd"
/* World-readable, so that the daemon can be seen without a bus. */
#define PID_FILE RUNTIME_DIR "/pid"

/* SPDX-License-Identifier: GPL-2.0-only WITH Linux-syscall-note */
#ifndef _UAPI_ZSWAPMON_H
#define _UAPI_ZSWAPMON_H

/*
 * The generic netlink protocol of zswapmon.
 *
 * A request is a bare header with ZSWAPMON_VERSION in it. Requests, and
 * joining the multicast group, need CAP_NET_ADMIN in the initial user
 * namespace: compressed sizes tell of other users' memory. The errors are
 *
 *   EPERM            no such capability
 *   EOPNOTSUPP       an unknown command, or a wrong NLM_F_DUMP
 *   EINVAL           an attribute or a short header
 *   EPROTONOSUPPORT  another version
 *
 * The version changes only if an existing meaning does. Commands and
 * attributes may be added, so skip those you do not know. Numbers are u64 in
 * host order, and counters start at 0 when the module is loaded.
 */

#define ZSWAPMON_FAMILY_NAME	"zswapmon"
#define ZSWAPMON_VERSION	1
#define ZSWAPMON_GROUP_NAME	"events"

/**
 * enum zswapmon_command - requests and events
 * @ZSWAPMON_CMD_UNSPEC: unused
 * @ZSWAPMON_CMD_GET_STATS: One reply, with the machine's five page counters,
 *	MISSED_PROBES, LACKING_PROBES and the histograms up to
 *	REFAULT_DEPTH_BYTES.
 * @ZSWAPMON_CMD_GET_CGROUPS: Dump only. A message for each cgroup that has
 *	swapped, with CGROUP_ID and the five page counters, which include its
 *	descendants, living or dead. The root has no row, and a dead cgroup's
 *	may linger. The row of ZSWAPMON_OVERFLOW_ID is always there.
 * @ZSWAPMON_CMD_POOL_FULL: Event: the pool refuses pages for lack of room.
 * @ZSWAPMON_CMD_POOL_ACCEPTING: Event: it has taken a page again. The two
 *	alternate, at least ZSWAPMON_EVENT_GAP_MSEC apart, and are empty.
 * @ZSWAPMON_CMD_GET_AGES: Dump only. First a message for the machine, with
 *	SAMPLE_PAGES, RUNNING_MSEC and the three histograms of ages. Then the
 *	same with CGROUP_ID, of which only the low 32 bits are given, for up to
 *	ZSWAPMON_AGED_CGROUPS_MAX cgroups that have most in swap. Those leave out
 *	descendants, and count returns from when the cgroup became one of them.
 */
enum zswapmon_command {
	ZSWAPMON_CMD_UNSPEC,
	ZSWAPMON_CMD_GET_STATS,
	ZSWAPMON_CMD_GET_CGROUPS,
	ZSWAPMON_CMD_POOL_FULL,
	ZSWAPMON_CMD_POOL_ACCEPTING,
	ZSWAPMON_CMD_GET_AGES,
};

#define ZSWAPMON_EVENT_GAP_MSEC	500
#define ZSWAPMON_AGED_CGROUPS_MAX 16

/* Counts the pages of cgroups for which the table had no room. */
#define ZSWAPMON_OVERFLOW_ID	0

/**
 * enum zswapmon_attribute - what replies carry
 * @ZSWAPMON_A_UNSPEC: unused
 * @ZSWAPMON_A_PAD: alignment
 * @ZSWAPMON_A_STORED_PAGES: taken by zswap
 * @ZSWAPMON_A_REJECTED_PAGES: offered and not taken, for whatever reason: no
 *	room, poor compression, a cgroup's limit, or zswap being off
 * @ZSWAPMON_A_REJECTED_LARGE_PAGES: the part of those that was in large folios
 * @ZSWAPMON_A_LOADED_PAGES: swapped in from the pool
 * @ZSWAPMON_A_DISK_IN_PAGES: swapped in from the swap device
 * @ZSWAPMON_A_MISSED_PROBES: calls that went uncounted
 * @ZSWAPMON_A_CGROUP_ID: on cgroup v2; the inode number of its directory
 * @ZSWAPMON_A_STORE_NSEC: histogram: elapsed time per page, of a sample of the
 *	successful stores that neither slept nor were preempted
 * @ZSWAPMON_A_LOAD_NSEC: histogram: the same for loads from the pool
 * @ZSWAPMON_A_COMPRESSED_BYTES: histogram: size of each stored page that is
 *	charged to a cgroup
 * @ZSWAPMON_A_REFAULT_AGE_BYTES: histogram: for a sample of the swap-ins from
 *	pool and disk, the compressed bytes swapped out since that page was, and
 *	still out. A pool of that size which evicts oldest first would still have
 *	held it. Pages of unknown age, and those that no pool would have taken,
 *	are in the last bucket and not in the sum.
 * @ZSWAPMON_A_REFAULT_DEPTH_BYTES: histogram: the same, before compression
 * @ZSWAPMON_A_LACKING_PROBES: a ZSWAPMON_PROBE_* bit for each that is not set
 * @ZSWAPMON_A_SAMPLE_PAGES: the pages that one sample stands for
 * @ZSWAPMON_A_RUNNING_MSEC: since the module was loaded, less any suspend
 * @ZSWAPMON_A_RETURN_AGE_MSEC: histogram: for a sample of the swap-ins, how
 *	long the page was out. An unknown age is in the last bucket.
 * @ZSWAPMON_A_LOAD_AGE_MSEC: histogram: the part of those that the pool served
 * @ZSWAPMON_A_POOL_AGE_MSEC: histogram: for a sample of the pages that are in
 *	the pool now, the time since they were stored or last loaded. Those from
 *	before the module are not in it. Left out if PROBE_FREE or PROBE_WRITE
 *	is lacking.
 * @__ZSWAPMON_A_COUNT: internal
 */
enum zswapmon_attribute {
	ZSWAPMON_A_UNSPEC,
	ZSWAPMON_A_PAD,
	ZSWAPMON_A_STORED_PAGES,
	ZSWAPMON_A_REJECTED_PAGES,
	ZSWAPMON_A_REJECTED_LARGE_PAGES,
	ZSWAPMON_A_LOADED_PAGES,
	ZSWAPMON_A_DISK_IN_PAGES,
	ZSWAPMON_A_MISSED_PROBES,
	ZSWAPMON_A_CGROUP_ID,
	ZSWAPMON_A_STORE_NSEC,
	ZSWAPMON_A_LOAD_NSEC,
	ZSWAPMON_A_COMPRESSED_BYTES,
	ZSWAPMON_A_REFAULT_AGE_BYTES,
	ZSWAPMON_A_REFAULT_DEPTH_BYTES,
	ZSWAPMON_A_LACKING_PROBES,
	ZSWAPMON_A_SAMPLE_PAGES,
	ZSWAPMON_A_RUNNING_MSEC,
	ZSWAPMON_A_RETURN_AGE_MSEC,
	ZSWAPMON_A_LOAD_AGE_MSEC,
	ZSWAPMON_A_POOL_AGE_MSEC,
	__ZSWAPMON_A_COUNT,
};

#define ZSWAPMON_A_MAX (__ZSWAPMON_A_COUNT - 1)

/* The probes that the module can do without, and what is then lost. */
#define ZSWAPMON_PROBE_SIZE	1	/* COMPRESSED_BYTES */
#define ZSWAPMON_PROBE_FULL	2	/* the events; refused pages have no depth */
#define ZSWAPMON_PROBE_FREE	4	/* POOL_AGE_MSEC; freed pages add to depths */
#define ZSWAPMON_PROBE_WRITE	8	/* POOL_AGE_MSEC */

/**
 * enum zswapmon_histogram_attribute - nested in a histogram
 * @ZSWAPMON_H_UNSPEC: unused
 * @ZSWAPMON_H_PAD: alignment
 * @ZSWAPMON_H_BOUNDS: Array of each bucket's largest value, rising, and fixed
 *	while the module is loaded. The last has all bits set.
 * @ZSWAPMON_H_COUNTS: Array of as many counts. They are not cumulative.
 * @ZSWAPMON_H_SUM: the sum of the values
 * @__ZSWAPMON_H_COUNT: internal
 */
enum zswapmon_histogram_attribute {
	ZSWAPMON_H_UNSPEC,
	ZSWAPMON_H_PAD,
	ZSWAPMON_H_BOUNDS,
	ZSWAPMON_H_COUNTS,
	ZSWAPMON_H_SUM,
	__ZSWAPMON_H_COUNT,
};

#define ZSWAPMON_H_MAX (__ZSWAPMON_H_COUNT - 1)

/* No histogram has more buckets. */
#define ZSWAPMON_BUCKETS_MAX	32

#endif

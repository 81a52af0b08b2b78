// SPDX-License-Identifier: GPL-2.0-only
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/module.h>

#include "zswapmon.h"

static int __init zswapmon_init(void)
{
	int err;

	if (!IS_ENABLED(CONFIG_ZSWAP)) {
		pr_err("this kernel has no zswap; boot one built with CONFIG_ZSWAP=y\n");
		return -ENODEV; /* which systemd-modules-load does not count as a failure */
	}

	stats_init();
	err = samples_init();
	if (err)
		return err;
	err = cgroups_init();
	if (err)
		goto undo_samples;
	err = probes_init();
	if (err)
		goto undo_cgroups;
	/* Last, because user space takes the family as the sign that all works. */
	err = netlink_init();
	if (err)
		goto undo_probes;
	pool_start_events();
	return 0;

undo_probes:
	probes_exit();
undo_cgroups:
	cgroups_exit();
undo_samples:
	samples_exit();
	return err;
}

static void __exit zswapmon_exit(void)
{
	probes_exit();
	pool_stop_events();
	netlink_exit();
	cgroups_exit();
	samples_exit();
}

module_init(zswapmon_init);
module_exit(zswapmon_exit);

/* No alias for the family: any user's lookup of it would load the module. */
MODULE_DESCRIPTION("Statistics on zswap, over generic netlink");
MODULE_LICENSE("GPL");

// SPDX-License-Identifier: GPL-2.0-only
/*
 * Idles in NOPs, for a guest with one CPU under QEMU's -icount. They move the clock, and the
 * emulator translates them to nothing. A halt skips the time too, but only after a switch to
 * another of QEMU's threads and back. On a busy host that is two time slices for each disk request.
 */
#include <linux/cpuidle.h>
#include <linux/jiffies.h>
#include <linux/module.h>
#include <linux/sched.h>

/* It returns after a tick, so that the idle loop can stop the next. */
static int idle(struct cpuidle_device *device, struct cpuidle_driver *driver, int index)
{
	unsigned long start = jiffies;

	raw_local_irq_enable();
	while (!need_resched() && time_before_eq(jiffies, start))
		asm volatile(".rept 500\n nop\n .endr");
	raw_local_irq_disable();
	return index;
}

static struct cpuidle_driver nopidle = {
	.name = "nopidle",
	.owner = THIS_MODULE,
	.states = { { .name = "NOP", .enter = idle } },
	.state_count = 1,
};

/* Several CPUs share one clock, so an idle one would take time from the others. */
static int __init nopidle_init(void)
{
	return num_possible_cpus() == 1 ? cpuidle_register(&nopidle, NULL) : 0;
}
module_init(nopidle_init);

MODULE_DESCRIPTION("Idling that does not leave the emulator");
MODULE_LICENSE("GPL");

// SPDX-License-Identifier: GPL-2.0-only
/* zswap exports nothing and has no tracepoints, so it is watched with kprobes. */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/kprobes.h>
#include <linux/moduleparam.h>
#include <linux/ptrace.h>
#include <linux/sched.h>
#include <linux/timekeeping.h>
#include <linux/vmstat.h>

#include "compat.h"
#include "zswapmon.h"

/* Some clocks are slow to read. A prime does not beat with reclaim's batches. */
#define SAMPLE_PERIOD	13

/* Stores sleep, so every task in reclaim may be inside one at the same time. */
#define CALLS_AT_ONCE	(1024 + 4 * num_possible_cpus())

static unsigned int without;
module_param(without, uint, 0444);
MODULE_PARM_DESC(without, "Probes to leave out: the sum of 1 (sizes), 2 (pool full), 4 (frees), 8 (writes)");

/* By the time a call returns, its folio may be unlocked and freed. */
struct call {
	swp_entry_t slot;
	struct cgroup_key cgroup;
	u64 start_nsec;		/* 0 if this one is not timed */
	unsigned long switches;
	unsigned int pages;
	bool began_full;
};

/* Calls until the next that is sampled. */
static DEFINE_PER_CPU(int, store_turn);
static DEFINE_PER_CPU(int, load_turn);
static DEFINE_PER_CPU(int, size_turn);

static atomic_long_t strange_writes;
static unsigned long uncounted_at_first;
static unsigned int lacking;

static __always_inline bool take_sample(int __percpu *turn)
{
	if (this_cpu_dec_return(*turn) > 0)
		return false;
	this_cpu_write(*turn, SAMPLE_PERIOD);
	return true;
}

static unsigned long task_switches(void)
{
	return current->nvcsw + current->nivcsw;
}

static void begin_call(struct call *call, struct pt_regs *regs, bool timed)
{
	struct folio *folio = probed_folio(regs_get_kernel_argument(regs, 0));

	call->slot = folio_slot(folio);
	call->pages = folio_nr_pages(folio);
	cgroups_key(folio, &call->cgroup);
	call->switches = timed ? task_switches() : 0;
	call->start_nsec = timed ? ktime_get_ns() : 0;
}

static void time_call(const struct call *call, enum histogram_id id)
{
	/* One wait for the CPU or a lock would outweigh a thousand calls in the sum. */
	if (call->start_nsec && call->switches == task_switches())
		stats_observe(id, div_u64(ktime_get_ns() - call->start_nsec, call->pages));
}

static void count_call(const struct call *call, enum counter counter)
{
	stats_count(counter, call->pages);
	cgroups_count(&call->cgroup, counter, call->pages);
}

static void note_call(const struct call *call, enum slot_event event)
{
	samples_note(call->slot, call->pages, event, call->cgroup.overflow ? 0 : call->cgroup.id);
}

static int store_entered(struct kretprobe_instance *instance, struct pt_regs *regs)
{
	struct call *call = (struct call *)instance->data;

	call->began_full = pool_is_full();
	begin_call(call, regs, take_sample(&store_turn));
	return 0;
}

static int store_returned(struct kretprobe_instance *instance, struct pt_regs *regs)
{
	const struct call *call = (struct call *)instance->data;
	bool stored = store_succeeded(regs_return_value(regs));
	bool large = call->pages > 1;

	if (stored)
		time_call(call, HIST_STORE_NSEC);
	count_call(call, stored ? COUNT_STORED : COUNT_REJECTED);
	if (!stored && large)
		count_call(call, COUNT_REJECTED_LARGE);
	/* Many kernels refuse large folios however much room there is. */
	if (stored || !large)
		pool_store_ended(stored, call->began_full);
	note_call(call, stored ? SLOT_STORED :
		  !large && pool_is_full() ? SLOT_REFUSED : SLOT_REJECTED);
	return 0;
}

static int load_entered(struct kretprobe_instance *instance, struct pt_regs *regs)
{
	begin_call((struct call *)instance->data, regs, take_sample(&load_turn));
	return 0;
}

static int load_returned(struct kretprobe_instance *instance, struct pt_regs *regs)
{
	const struct call *call = (struct call *)instance->data;
	int err = load_error(regs_return_value(regs));

	if (!err) {
		time_call(call, HIST_LOAD_NSEC);
		count_call(call, COUNT_LOADED);
	} else if (err == -ENOENT) {
		count_call(call, COUNT_DISK_IN);
	}
	note_call(call, err ? SLOT_READ : SLOT_LOADED);
	return 0;
}

static int size_charged(struct kprobe *probe, struct pt_regs *regs)
{
	size_t bytes = regs_get_kernel_argument(regs, 1);

	stats_observe_size(bytes);
	if (take_sample(&size_turn))
		samples_note_size(bytes);
	return 0;
}

static int slot_freed(struct kprobe *probe, struct pt_regs *regs)
{
	samples_note(freed_slot(regs_get_kernel_argument(regs, 0), regs_get_kernel_argument(regs, 1)),
		     1, SLOT_FREED, 0);
	return 0;
}

static int slot_written(struct kprobe *probe, struct pt_regs *regs)
{
	struct folio *folio = written_folio(regs_get_kernel_argument(regs, 0)) ?:
			      written_folio(regs_get_kernel_argument(regs, 1));

	if (folio)
		samples_note(folio_slot(folio), folio_nr_pages(folio), SLOT_WRITTEN, 0);
	else
		atomic_long_inc(&strange_writes);
	return 0;
}

static int drain_entered(struct kretprobe_instance *instance, struct pt_regs *regs)
{
	pool_drain_began();
	return 0;
}

static int drain_returned(struct kretprobe_instance *instance, struct pt_regs *regs)
{
	pool_drain_ended();
	return 0;
}

static struct kretprobe store_probe = {
	.kp.symbol_name = STORE_SYMBOL,
	.entry_handler = store_entered,
	.handler = store_returned,
	.data_size = sizeof(struct call),
};

static struct kretprobe load_probe = {
	.kp.symbol_name = LOAD_SYMBOL,
	.entry_handler = load_entered,
	.handler = load_returned,
	.data_size = sizeof(struct call),
};

static struct kretprobe *call_probes[] = { &store_probe, &load_probe };

static struct kretprobe drain_probe = {
	.kp.symbol_name = "shrink_worker",
	.entry_handler = drain_entered,
	.handler = drain_returned,
};

#define ENTRY_PROBE(symbol, handler) \
	(&(struct kprobe){ .symbol_name = symbol, .pre_handler = handler })

/* A kernel may be built without these functions, inline them, or change them. */
static const struct optional_probe {
	unsigned int bit;
	bool understood;
	struct kprobe *probe;
	const char *gives;
} optional_probes[] = {
	{ ZSWAPMON_PROBE_SIZE, SIZE_IS_KNOWN, ENTRY_PROBE("obj_cgroup_charge_zswap", size_charged),
	  "compressed sizes" },
	{ ZSWAPMON_PROBE_FULL, true, &drain_probe.kp, "events" },
	{ ZSWAPMON_PROBE_FREE, FREE_TAKES_ENTRY || FREE_TAKES_PAIR,
	  ENTRY_PROBE(FREE_SYMBOL, slot_freed), "the ages of the pool" },
	{ ZSWAPMON_PROBE_WRITE, true, ENTRY_PROBE("__swap_writepage", slot_written),
	  "the ages of the pool" },
};

#define for_each_optional(o) \
	for (o = optional_probes; o < optional_probes + ARRAY_SIZE(optional_probes); o++)

/* By the kernel's own count. It is read first, so that only calls under way can be ahead of ours. */
static unsigned long uncounted_pages(void)
{
	unsigned long pages = 0;
#if defined(CONFIG_ZSWAP) && defined(CONFIG_VM_EVENT_COUNTERS)
	u64 counters[NR_COUNTERS];
	unsigned int cpu;

	for_each_possible_cpu(cpu)
		pages += per_cpu(vm_event_states, cpu).event[ZSWPOUT] +
			 per_cpu(vm_event_states, cpu).event[ZSWPIN];
	stats_read_counters(counters);
	pages -= counters[COUNT_STORED] + counters[COUNT_LOADED];
#endif
	return pages;
}

static int __init register_optional(const struct optional_probe *o)
{
	if (without & o->bit)
		return -ECANCELED;
	if (!o->understood)
		return -EPROTO;
	return o->probe == &drain_probe.kp ? register_kretprobe(&drain_probe) :
					     register_kprobe(o->probe);
}

static void unregister_optional(void)
{
	const struct optional_probe *o;

	for_each_optional(o) {
		if (lacking & o->bit)
			continue;
		if (o->probe == &drain_probe.kp)
			unregister_kretprobe(&drain_probe);
		else
			unregister_kprobe(o->probe);
	}
}

int __init probes_init(void)
{
	const struct optional_probe *o;
	int err;

	/* These first, so that no slot that was seen going in can leave unseen. */
	for_each_optional(o) {
		err = register_optional(o);
		if (!err)
			continue;
		lacking |= o->bit;
		pr_notice("no probe on %s (%pe); going on without %s\n", o->probe->symbol_name,
			  ERR_PTR(err), o->gives);
	}

	store_probe.maxactive = CALLS_AT_ONCE;
	load_probe.maxactive = CALLS_AT_ONCE;
	err = register_kretprobes(call_probes, ARRAY_SIZE(call_probes));
	if (err) {
		pr_err("cannot probe %s and %s (%pe): they are inlined, or CONFIG_KRETPROBES is off\n",
		       STORE_SYMBOL, LOAD_SYMBOL, ERR_PTR(err));
		unregister_optional();
		return err;
	}
	uncounted_at_first = uncounted_pages();
	return 0;
}

void probes_exit(void)
{
	unregister_kretprobes(call_probes, ARRAY_SIZE(call_probes));
	unregister_optional();
}

u64 probes_lacking(void)
{
	return lacking | (atomic_long_read(&strange_writes) ? ZSWAPMON_PROBE_WRITE : 0);
}

static u64 missed_calls(const struct kretprobe *probe)
{
	return (unsigned int)READ_ONCE(probe->nmissed) + READ_ONCE(probe->kp.nmissed);
}

u64 probes_missed(void)
{
	/* A copy of a function that was inlined into some caller passes by its probe. */
	long passed_by = uncounted_pages() - uncounted_at_first - CALLS_AT_ONCE;
	u64 missed = missed_calls(&store_probe) + missed_calls(&load_probe);
	const struct optional_probe *o;

	missed = max_t(s64, missed, passed_by) + (unsigned int)READ_ONCE(drain_probe.nmissed);
	for_each_optional(o)
		missed += READ_ONCE(o->probe->nmissed);
	return missed;
}

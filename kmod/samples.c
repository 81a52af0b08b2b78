// SPDX-License-Identifier: GPL-2.0-only
/*
 * Follows a sample of the swap slots from swap-out to swap-in.
 *
 * One slot in each group has a stamp. Stamps are indexed by slot, since a hash
 * would overwrite the oldest, which matter most. The table covers a multiple
 * of RAM, as swap may be added later, and the groups are as small as that
 * allows: 16 slots in 256 MiB of RAM, 256 in 64 GiB, 4,096 in 1 TiB.
 *
 * A swap-in leaves the stamp in place: a page that stays clean can be dropped
 * and read from the same slot again.
 */

#include <linux/hash.h>
#include <linux/mm.h>
#include <linux/sizes.h>
#include <linux/slab.h>
#include <linux/swap.h>
#include <linux/swapops.h>
#include <linux/timekeeping.h>

#include "compat.h"
#include "zswapmon.h"

#define SWAP_PER_RAM	4
#define STAMPS_MIN	SZ_16K
#define STAMPS_MAX	SZ_256K
#define GROUP_SHIFT_MIN	4	/* a denser sample would cost time */
#define GROUP_SHIFT_FAIR 8	/* the table grows rather than go sparser */

/* Ticks of 134 ms, so that 32 bits last 18 years. */
#define TICK_SHIFT	27
#define TAG_BITS	15
#define MEAN_WEIGHT	16

struct stamp {
	u64 turn:45;		/* of depth.c, at its last swap-out or swap-in */
	u64 tag:TAG_BITS;	/* tells apart the slots that share it; 0 if empty */
	u64 storable:1;		/* a pool with room would have taken it */
	u64 out:1;		/* it is storable, and has not come back */
	u64 in_pool:1;
	u32 tick;
	u32 cgroup;		/* the low half of its id */
};

static struct stamp *stamps;
static unsigned int stamp_bits, group_shift;
static u32 first_tick;

/* For the stamps, depth.c and ages.c. Only sampled slots take it. */
DEFINE_RAW_SPINLOCK(samples_lock);

/* Times MEAN_WEIGHT. Until a size is seen, pages are taken not to shrink. */
static unsigned int scaled_mean_bytes = PAGE_SIZE * MEAN_WEIGHT;

static u32 now_tick(void)
{
	return ktime_get_coarse_ns() >> TICK_SHIFT;
}

static u64 msec_since(u32 tick, u32 now)
{
	return div_u64((u64)(now - tick) << TICK_SHIFT, NSEC_PER_MSEC);
}

int __init samples_init(void)
{
	int slot_bits = order_base_2(totalram_pages() * SWAP_PER_RAM);

	stamp_bits = clamp_t(int, slot_bits - GROUP_SHIFT_FAIR,
			     ilog2(STAMPS_MIN), ilog2(STAMPS_MAX));
	group_shift = max_t(int, slot_bits - stamp_bits, GROUP_SHIFT_MIN);
	first_tick = now_tick();
	depth_init(BIT(stamp_bits));
	stamps = kvcalloc(BIT(stamp_bits), sizeof(*stamps), GFP_KERNEL);
	return stamps ? 0 : -ENOMEM;
}

void samples_exit(void)
{
	kvfree(stamps);
}

u64 samples_pages_each(void)
{
	return BIT(group_shift);
}

u64 samples_running_msec(void)
{
	return msec_since(first_tick, now_tick());
}

/* A race loses one observation, which a mean can bear. */
void samples_note_size(unsigned int bytes)
{
	unsigned int scaled = READ_ONCE(scaled_mean_bytes);

	WRITE_ONCE(scaled_mean_bytes, scaled - scaled / MEAN_WEIGHT + bytes);
}

/* The place in the group varies, so as not to beat with clusters or readahead. */
static bool is_sampled(pgoff_t offset)
{
	return offset % BIT(group_shift) == hash_32(offset >> group_shift, group_shift);
}

static void leave_swap(struct stamp *stamp)
{
	if (!stamp->out)
		return;
	depth_remove(stamp->turn);
	ages_weigh(stamp->cgroup, false);
	stamp->out = false;
}

static void swap_out(struct stamp *stamp, u32 tag, enum slot_event event, u32 cgroup)
{
	bool storable = event != SLOT_REJECTED;

	leave_swap(stamp);
	*stamp = (struct stamp){
		.turn = storable ? depth_add() : 0,
		.tag = tag,
		.storable = storable,
		.out = storable,
		.in_pool = event == SLOT_STORED,
		.tick = now_tick(),
		.cgroup = cgroup,
	};
	if (storable)
		ages_weigh(cgroup, true);
}

static void observe_depth(const struct stamp *stamp)
{
	u64 pages;

	if (!stamp || !stamp->storable) {
		stats_observe(HIST_REFAULT_DEPTH_BYTES, UNBOUNDED);
		stats_observe(HIST_REFAULT_AGE_BYTES, UNBOUNDED);
		return;
	}
	pages = depth_of(stamp->turn) << group_shift;
	stats_observe(HIST_REFAULT_DEPTH_BYTES, pages << PAGE_SHIFT);
	/* A full pool refuses pages before it compresses them, so no page's own size is known. */
	stats_observe(HIST_REFAULT_AGE_BYTES, pages * (READ_ONCE(scaled_mean_bytes) / MEAN_WEIGHT));
}

/* The stamp is NULL for a page that went out before the module came. */
static void swap_in(struct stamp *stamp, u32 cgroup, bool loaded)
{
	u32 now = now_tick();

	observe_depth(stamp);
	ages_note_return(cgroup, stamp ? msec_since(stamp->tick, now) : UNBOUNDED, loaded);
	if (!stamp)
		return;
	leave_swap(stamp);
	stamp->in_pool = stamp->in_pool && LOADS_LEAVE_A_COPY;
	stamp->turn = depth_turn();
	stamp->tick = now;
}

static noinline void note_sampled(unsigned int type, pgoff_t offset, enum slot_event event,
				  u32 cgroup)
{
	/* Each swap device starts at a place of its own. */
	unsigned long place = (offset >> group_shift) + hash_32(type, stamp_bits);
	u32 tag = (type + MAX_SWAPFILES * (place >> stamp_bits)) % (BIT(TAG_BITS) - 1) + 1;
	struct stamp *stamp = &stamps[place % BIT(stamp_bits)];
	unsigned long flags;

	raw_spin_lock_irqsave(&samples_lock, flags);
	switch (event) {
	case SLOT_STORED:
	case SLOT_REFUSED:
	case SLOT_REJECTED:
		swap_out(stamp, tag, event, cgroup);
		break;
	case SLOT_LOADED:
	case SLOT_READ:
		swap_in(stamp->tag == tag ? stamp : NULL, cgroup, event == SLOT_LOADED);
		break;
	case SLOT_WRITTEN:
		stamp->in_pool = stamp->in_pool && stamp->tag != tag;
		break;
	case SLOT_FREED:
		if (stamp->tag == tag) {
			leave_swap(stamp);
			*stamp = (struct stamp){};
		}
	}
	raw_spin_unlock_irqrestore(&samples_lock, flags);
}

void samples_note(swp_entry_t slot, unsigned int pages, enum slot_event event, u64 cgroup)
{
	pgoff_t offset;

	for (offset = swp_offset(slot); pages--; offset++)
		if (is_sampled(offset))
			note_sampled(swp_type(slot), offset, event, cgroup);
}

void samples_visit_pool(void (*visit)(u32 cgroup, u64 msec))
{
	u32 now = now_tick();
	unsigned long i;

	for (i = 0; i < BIT(stamp_bits); i++) {
		/* The lock would hold up reclaim. A stamp that changes meanwhile is one sample. */
		struct stamp stamp = data_race(stamps[i]);

		if (stamp.in_pool)
			visit(stamp.cgroup, (s32)(now - stamp.tick) > 0 ? msec_since(stamp.tick, now) : 0);
	}
}

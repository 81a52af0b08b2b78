// SPDX-License-Identifier: GPL-2.0-only
/*
 * Age at refault: how large a pool would have held a page until it was needed.
 *
 * A clock counts the compressed bytes of all the pages that a pool with no
 * limit would have taken. One swap slot in 256 is stamped with the clock when
 * it is written, and its age is read off when it is swapped in, from the pool
 * or from disk. Some of the later pages have left again by then, so the age
 * errs on the large side.
 *
 * A full pool refuses pages before it compresses them, so their size is never
 * known. The clock therefore moves by the recent mean size for every page.
 *
 * Stamps are indexed by slot, since a hash would overwrite the oldest, which
 * matter most. A swap-in leaves the stamp alone: a page that stays clean can
 * be dropped and read from the same slot again.
 */

#include <linux/hash.h>
#include <linux/mm.h>
#include <linux/percpu_counter.h>
#include <linux/sizes.h>
#include <linux/slab.h>
#include <linux/swap.h>
#include <linux/swapops.h>

#include "zswapmon.h"

/* One slot in each group is sampled. */
#define GROUP_SHIFT	8

/* Swap may be added later, so the table is sized from RAM. */
#define SWAP_PER_RAM	4
#define STAMPS_MIN	SZ_16K

/* A stamp is the clock in KiB, under a tag that tells who wrote it. */
#define TAG_BITS	24
#define CLOCK_MASK	(U64_MAX >> TAG_BITS)
#define CLOCK_BATCH	SZ_64K

#define MEAN_WEIGHT	16

static atomic64_t *stamps;
static unsigned int stamp_bits;
static struct percpu_counter clock_bytes;

/* Times MEAN_WEIGHT. Until a size is seen, pages are taken not to shrink. */
static unsigned int scaled_mean_bytes = PAGE_SIZE * MEAN_WEIGHT;

int __init age_init(void)
{
	unsigned long groups = (totalram_pages() >> GROUP_SHIFT) * SWAP_PER_RAM;
	int err;

	stamp_bits = order_base_2(max_t(unsigned long, groups, STAMPS_MIN));
	stamps = kvcalloc(BIT(stamp_bits), sizeof(*stamps), GFP_KERNEL);
	if (!stamps)
		return -ENOMEM;
	err = percpu_counter_init(&clock_bytes, 0, GFP_KERNEL);
	if (err)
		kvfree(stamps);
	return err;
}

void age_exit(void)
{
	percpu_counter_destroy(&clock_bytes);
	kvfree(stamps);
}

/* A race loses one observation, which a mean can bear. */
void age_note_size(unsigned int bytes)
{
	unsigned int scaled = READ_ONCE(scaled_mean_bytes);

	WRITE_ONCE(scaled_mean_bytes, scaled - scaled / MEAN_WEIGHT + bytes);
}

/* The place in the group varies, so as not to beat with clusters or readahead. */
static bool is_sampled(pgoff_t offset)
{
	return offset % BIT(GROUP_SHIFT) == hash_32(offset >> GROUP_SHIFT, GROUP_SHIFT);
}

/* Each swap device starts at a place of its own. */
static atomic64_t *find_stamp(unsigned int type, pgoff_t offset)
{
	return &stamps[((offset >> GROUP_SHIFT) + hash_32(type, stamp_bits)) &
		       (BIT(stamp_bits) - 1)];
}

/* Never 0, which is an empty stamp. */
static u64 make_tag(unsigned int type, pgoff_t offset)
{
	return (u64)(hash_long(swp_entry(type, offset).val, TAG_BITS) | 1) << (64 - TAG_BITS);
}

static u64 clock_kib(void)
{
	return (percpu_counter_read_positive(&clock_bytes) >> 10) & CLOCK_MASK;
}

void age_swap_out(swp_entry_t slot, unsigned int pages, bool storable)
{
	unsigned int type = swp_type(slot);
	pgoff_t offset;

	for (offset = swp_offset(slot); offset < swp_offset(slot) + pages; offset++)
		if (is_sampled(offset))
			atomic64_set(find_stamp(type, offset),
				     storable ? make_tag(type, offset) | clock_kib() : 0);
	if (storable)
		percpu_counter_add_batch(&clock_bytes,
					 (s64)pages * (READ_ONCE(scaled_mean_bytes) / MEAN_WEIGHT),
					 CLOCK_BATCH);
}

static u64 read_age(unsigned int type, pgoff_t offset)
{
	u64 stamp = atomic64_read(find_stamp(type, offset));

	if ((stamp & ~CLOCK_MASK) != make_tag(type, offset))
		return UNBOUNDED;
	return ((clock_kib() - stamp) & CLOCK_MASK) << 10;
}

void age_swap_in(swp_entry_t slot, unsigned int pages)
{
	pgoff_t offset;

	for (offset = swp_offset(slot); offset < swp_offset(slot) + pages; offset++)
		if (is_sampled(offset))
			stats_observe(HIST_REFAULT_AGE_BYTES, read_age(swp_type(slot), offset));
}

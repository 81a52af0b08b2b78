// SPDX-License-Identifier: GPL-2.0-only
/* The machine's counters and histograms, kept per CPU and added up when read. */

#include <linux/mm.h>
#include <linux/percpu.h>

#include "zswapmon.h"

#define NSEC_FIRST_BOUND	256
#define NSEC_BOUNDS		19	/* doubling, up to 67 ms */
#define SIZE_BOUNDS		16

/* Shares of RAM, as the pool's limit is. An age can exceed all of it. */
static const u8 age_percents[] = {
	1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 18, 20, 25, 30, 35, 40, 45, 50,
	55, 60, 70, 80, 90, 100, 150, 200,
};

/* Before compression. */
static const u16 depth_percents[] = {
	1, 2, 4, 6, 8, 10, 13, 16, 20, 25, 30, 35, 40, 45, 50, 60, 70, 80, 90, 100,
	120, 140, 160, 180, 200, 250, 300, 400,
};

#define MINUTES(n) ((n) * 60ULL * MSEC_PER_SEC)

static const u64 age_msec_bounds[] = {
	1000, 2000, 4000, 8000, 15000, 30000, MINUTES(1), MINUTES(2), MINUTES(5), MINUTES(10),
	MINUTES(20), MINUTES(60), MINUTES(120), MINUTES(360), MINUTES(1440), UNBOUNDED,
};

static_assert(ARRAY_SIZE(age_percents) < ZSWAPMON_BUCKETS_MAX);
static_assert(ARRAY_SIZE(depth_percents) < ZSWAPMON_BUCKETS_MAX);

struct stats {
	u64 counters[NR_COUNTERS];
	struct histogram histograms[NR_HISTOGRAMS];
};

static DEFINE_PER_CPU(struct stats, stats);

/* Each row is padded with UNBOUNDED. */
static u64 all_bounds[NR_HISTOGRAMS][ZSWAPMON_BUCKETS_MAX] __ro_after_init;

void __init stats_init(void)
{
	u64 ram_pages = totalram_pages();
	unsigned int i;

	memset(all_bounds, 0xff, sizeof(all_bounds));
	for (i = 0; i < NSEC_BOUNDS; i++) {
		all_bounds[HIST_STORE_NSEC][i] = NSEC_FIRST_BOUND << i;
		all_bounds[HIST_LOAD_NSEC][i] = NSEC_FIRST_BOUND << i;
	}
	for (i = 0; i < SIZE_BOUNDS; i++)
		all_bounds[HIST_COMPRESSED_BYTES][i] = PAGE_SIZE / SIZE_BOUNDS * (i + 1);
	for (i = 0; i < ARRAY_SIZE(age_percents); i++)
		all_bounds[HIST_REFAULT_AGE_BYTES][i] =
			div_u64(ram_pages * age_percents[i], 100) * PAGE_SIZE;
	for (i = 0; i < ARRAY_SIZE(depth_percents); i++)
		all_bounds[HIST_REFAULT_DEPTH_BYTES][i] =
			div_u64(ram_pages * depth_percents[i], 100) * PAGE_SIZE;
}

static unsigned int find_bucket(const u64 *bounds, u64 value)
{
	unsigned int bucket = 0;

	while (value > bounds[bucket])
		bucket++;
	return bucket;
}

void stats_count(enum counter counter, unsigned int pages)
{
	this_cpu_add(stats.counters[counter], pages);
}

void stats_observe(enum histogram_id id, u64 value)
{
	unsigned int bucket = find_bucket(all_bounds[id], value);

	this_cpu_inc(stats.histograms[id].counts[bucket]);
	if (value != UNBOUNDED)
		this_cpu_add(stats.histograms[id].sum, value);
}

/* It comes with every store, so it does without the search. */
void stats_observe_size(unsigned int bytes)
{
	unsigned int bucket = min_t(unsigned int, (max(bytes, 1U) - 1) / (PAGE_SIZE / SIZE_BOUNDS),
				    SIZE_BOUNDS);

	this_cpu_inc(stats.histograms[HIST_COMPRESSED_BYTES].counts[bucket]);
	this_cpu_add(stats.histograms[HIST_COMPRESSED_BYTES].sum, bytes);
}

void stats_add_age(struct histogram *histogram, u64 msec)
{
	histogram->counts[find_bucket(age_msec_bounds, msec)]++;
	if (msec != UNBOUNDED)
		histogram->sum += msec;
}

unsigned int stats_age_bounds(const u64 **bounds)
{
	*bounds = age_msec_bounds;
	return ARRAY_SIZE(age_msec_bounds);
}

void stats_read_counters(u64 counters[NR_COUNTERS])
{
	unsigned int cpu, i;

	memset(counters, 0, NR_COUNTERS * sizeof(*counters));
	for_each_possible_cpu(cpu)
		for (i = 0; i < NR_COUNTERS; i++)
			counters[i] += READ_ONCE(per_cpu(stats, cpu).counters[i]);
}

/* Returns the number of buckets. */
unsigned int stats_read_histogram(enum histogram_id id, const u64 **bounds,
				  struct histogram *total)
{
	unsigned int buckets = find_bucket(all_bounds[id], UNBOUNDED) + 1;
	unsigned int cpu, i;

	memset(total, 0, sizeof(*total));
	for_each_possible_cpu(cpu) {
		const struct histogram *part = &per_cpu(stats, cpu).histograms[id];

		for (i = 0; i < buckets; i++)
			total->counts[i] += READ_ONCE(part->counts[i]);
		total->sum += READ_ONCE(part->sum);
	}
	*bounds = all_bounds[id];
	return buckets;
}

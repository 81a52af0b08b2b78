// SPDX-License-Identifier: GPL-2.0-only
/*
 * How deep in swap a page lies: how many went out after it, and are still out.
 * A pool that evicts its oldest pages first holds those down to some depth.
 *
 * Each sampled swap-out takes a turn. Turns are counted in generations, and
 * when those run out, the two that matter least are merged. So the memory is
 * fixed, and a page may stay out for weeks. The caller holds samples_lock.
 */

#include <linux/math64.h>
#include <linux/string.h>

#include "zswapmon.h"

#define GENERATIONS		64
#define STAMPS_PER_GENERATION	512

struct generation {
	u64 first_turn;
	u32 out;
};

/* The newest first. The last in use starts at turn 0. */
static struct generation generations[GENERATIONS];
static unsigned int used = 1, turns_each;
static u64 next_turn;

void __init depth_init(unsigned long stamps)
{
	turns_each = stamps / STAMPS_PER_GENERATION;
}

/* The neighbours that are smallest for their depth. Returns the newer one. */
static unsigned int least_pair(void)
{
	u64 depth = turns_each, best_size = U32_MAX, best_depth = 1;
	unsigned int i, best = 0;

	for (i = 0; i + 1 < used; i++) {
		u64 size = generations[i].out + generations[i + 1].out;

		if (size * best_depth < best_size * depth) {
			best = i;
			best_size = size;
			best_depth = depth;
		}
		depth += generations[i].out;
	}
	return best;
}

static void begin_generation(void)
{
	unsigned int gap = used;

	if (used < GENERATIONS) {
		used++;
	} else {
		gap = least_pair();
		generations[gap + 1].out += generations[gap].out;
	}
	memmove(generations + 1, generations, gap * sizeof(*generations));
	generations[0] = (struct generation){ .first_turn = next_turn };
}

u64 depth_turn(void)
{
	return next_turn;
}

u64 depth_add(void)
{
	if (next_turn - generations[0].first_turn >= turns_each)
		begin_generation();
	generations[0].out++;
	return next_turn++;
}

void depth_remove(u64 turn)
{
	struct generation *generation = generations;

	while (generation->first_turn > turn)
		generation++;
	generation->out--;
}

/* Within a generation, those still out are taken to be spread evenly. */
u64 depth_of(u64 turn)
{
	struct generation *generation = generations;
	u64 depth = 0, end = next_turn;

	for (; generation->first_turn > turn; generation++) {
		depth += generation->out;
		end = generation->first_turn;
	}
	if (end == turn)
		return depth;
	return depth + div64_u64(generation->out * (end - turn), end - generation->first_turn);
}

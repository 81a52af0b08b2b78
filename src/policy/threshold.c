/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A full pool stays closed until writeback has brought it down to the threshold, and meanwhile the newest
 * pages, which are the likeliest to be used again, go to disk. So the band between the two is as wide as
 * the disk can clear in a moment, and no wider.
 */

#include "policy/threshold.h"

/*
 * While what overflows stays on disk, a closed pool is the fastest way to be rid of idle pages: direct
 * swap-out merges, and moved 10,000 pages a second where writeback moved 800.
 */
#define CLOSED_SECONDS 10

/* Once it comes back, each second closed is several of reading. */
#define CLOSED_SECONDS_HOT 2

/* At 100 the pool would close again at the next store; 90 is the kernel's default. */
#define THRESHOLD_MAX 99
#define THRESHOLD_MIN 90

/* The disk's measured speed wanders; smaller differences are not worth a write. */
#define CHANGE_MIN 4

void threshold_steer(struct step *step, const struct pool *pool) {
    const struct costs *c = step->costs;
    double limit_bytes = step_limit_bytes(step, step->zswap.max_pool_percent);

    if (!step_steers(step, KNOB_ACCEPT_THRESHOLD_PERCENT) || limit_bytes <= 0 || c->ratio <= 0)
        return;

    double drain_bytes =
        kernel_can_drain(step) ? (double)step->sample->page_bytes / c->ratio / c->disk_write_cost : 0;
    /*
     * Writeback takes a page of RAM for each that it writes, and takes it from the page cache: clearing a
     * band of 10% halved a reader's speed for 4 to 10 s.
     */
    double seconds = pool->yielding ? 0 : pool->overflow_returns ? CLOSED_SECONDS_HOT : CLOSED_SECONDS;
    uint64_t wanted =
        (uint64_t)CLAMP(100 - 100 * drain_bytes * seconds / limit_bytes, THRESHOLD_MIN, THRESHOLD_MAX);
    uint64_t current = step->zswap.accept_threshold_percent;

    /* It narrows at once, and widens only for a new burst, so that it does not follow the disk's every mood.
     */
    bool bursting =
        c->anon_growth >= c->swapped_growth / 2 && c->swapped_growth > 10 * (c->pool_in + c->disk_in);
    if (wanted >= current + CHANGE_MIN || (bursting && wanted + CHANGE_MIN <= current))
        step_set_number(step, KNOB_ACCEPT_THRESHOLD_PERCENT, wanted, REASON_BAND,
                        EVIDENCE({"limit_bytes", limit_bytes}, {"writeback_bytes_per_second", drain_bytes}));
}

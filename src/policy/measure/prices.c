/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/measure/prices.h"

void prices_init(struct prices *prices) {
    *prices = (struct prices){
        .disk_page_cost = FIRST_DISK_COST,
        .pool_page_cost = FIRST_POOL_COST,
        .load_page_cost = FIRST_POOL_COST,
        .least_free_bytes = (double)UNKNOWN,
    };
    prices_forget_last(prices);
}

void prices_forget_last(struct prices *prices) {
    memset(&prices->last, 0xff, sizeof(prices->last));
    prices->mark.pool_bytes = prices->mark.stored_bytes = UNKNOWN;
}

double recent(double seconds) {
    return MIN(seconds, SMOOTH_SECONDS);
}

void smooth(double *average, double count, double seconds) {
    *average += (count / seconds - *average) * share(seconds, SMOOTH_SECONDS + seconds / 2);
}

struct reads {
    double requests, pages, seconds;
};

/* A task waits only once for all that it reads ahead, and a wait wastes no more than a CPU. */
static struct reads reads_of(const struct disk_sample *now, const struct disk_sample *before,
                             const struct sample *sample) {
    return (struct reads){
        .requests = grown(now->reads, before->reads),
        .pages = grown(now->read_bytes, before->read_bytes) / MAX(amount(sample->page_bytes), 1),
        .seconds = MIN(seconds_between(now->read_usec, before->read_usec),
                       seconds_between(now->busy_usec, before->busy_usec) * MAX(amount(sample->n_cpus), 1)),
    };
}

/* The evidence counts in full at `enough` pages. A slow disk serves few, so its time is evidence too. */
static void learn_disk_cost(struct prices *p, double seconds, double pages, double enough) {
    if (seconds > 0 && pages > 0)
        p->disk_page_cost += (seconds / pages - p->disk_page_cost) *
                             MAX(pages / (pages + enough), seconds / (seconds + SMOOTH_SECONDS));
}

/*
 * On any disk a read may wait for seconds behind a burst of writes. So the time of the writes is left out,
 * and a slow read counts once however long it took.
 */
static void count_seeks(struct prices *p, double reads, const struct disk_sample *now) {
    const struct disk_sample *before = &p->last.all_disks;
    double not_writing = seconds_between(now->busy_usec, before->busy_usec) -
                         seconds_between(now->write_usec, before->write_usec);
    bool slow = MIN(seconds_between(now->read_usec, before->read_usec), not_writing) >= reads * SEEK_SECONDS;

    p->seeking_share += (slow - p->seeking_share) * reads / (reads + TELLING_LOADS);
}

static void price_disks(struct prices *p, const struct sample *sample) {
    double swap_in = p->pages[FROM_DISK];
    struct reads swap = reads_of(&sample->swap_disks, &p->last.swap_disks, sample);
    struct reads all = reads_of(&sample->all_disks, &p->last.all_disks, sample);
    double swap_seconds = swap.seconds * share(swap_in, swap.pages), file_in = all.pages - swap_in;
    double all_reads = MAX(all.requests, all.pages / REQUEST_PAGES); /* a large read counts as several */

    count_seeks(p, all_reads, &sample->all_disks);

    /* Until swap has been read, reads of files are the best guess. */
    p->has_read_swap |= swap_seconds > 0;
    if (p->has_read_swap)
        learn_disk_cost(p, swap_seconds, swap_in, LEARN_PAGES);
    else if (!p->restoring)
        learn_disk_cost(p, all.seconds, all_reads, TELLING_LOADS);

    /* Where no disk shows the reads, swap is priced at the last known cost, and files at nothing. */
    double disk_seconds = swap.pages > 0 ? swap_seconds : swap_in * p->disk_page_cost;
    p->lost[FROM_DISK] = p->faulted_share * disk_seconds;
    p->lost[FROM_FILE] = MAX(0, all.seconds - swap_seconds) * share(p->pages[FROM_FILE], file_in) *
                         share(REQUEST_PAGES * all.requests, all.pages);
    smooth(&p->loss[FROM_DISK], disk_seconds, p->seconds);
    smooth(&p->loss[FROM_FILE], p->lost[FROM_FILE], p->seconds);
}

/* The bound of the middle bucket, since rare pauses spoil the mean. The last bucket has no bound. */
static double median_seconds(const struct histogram *nsec) {
    uint64_t n = 0, seen = 0;

    for (size_t i = 0; i + 1 < nsec->n_buckets; i++)
        n += nsec->counts[i];
    for (size_t i = 0; i + 1 < nsec->n_buckets; i++)
        if ((seen += nsec->counts[i]) > n / 2)
            return (double)nsec->bounds[i] / (1000 * USEC_PER_SEC);
    return 0;
}

static void follow_timing(struct timing *timing, const struct histogram *nsec, bool loaded) {
    struct histogram latest = *nsec;

    if (!loaded || histogram_count(nsec) < histogram_count(&timing->before))
        *timing = (struct timing){0};
    for (size_t i = 0; i < latest.n_buckets; i++)
        latest.counts[i] = difference(nsec->counts[i], timing->before.counts[i]);

    /* A timing of fewer than LEARN_PAGES is rough, so it is used only until there has been a full one. */
    double pages = loaded ? (double)histogram_count(&latest) : 0;
    if (pages == 0 || pages < MIN(timing->pages, LEARN_PAGES))
        return;
    timing->pages = pages;
    timing->median_seconds = median_seconds(&latest);
    timing->mean_seconds = grown(nsec->sum, timing->before.sum) / (1000 * USEC_PER_SEC) / pages;
    if (pages >= LEARN_PAGES)
        timing->before = *nsec;
}

/* Kernel time includes other work, so it is only an upper bound: keep to the lowest that it shows. */
static void price_pool(struct prices *p, const struct sample *sample) {
    double exact = p->stores.median_seconds + p->loads.median_seconds;

    p->mark.round_trips += (p->stored_pages + p->pages[FROM_POOL]) / 2;
    p->mark.kernel_seconds += seconds_between(sample->kernel_cpu_usec, p->last.kernel_cpu_usec);
    if (exact > 0) {
        p->pool_page_cost = exact;
    } else if (p->mark.round_trips >= LEARN_PAGES && p->mark.kernel_seconds > 0) {
        double most = p->has_timed_pool ? p->pool_page_cost * (1 + p->seconds / FORGET_SECONDS) : HUGE_VAL;

        p->pool_page_cost = MIN(most, p->mark.kernel_seconds / p->mark.round_trips);
        p->has_timed_pool = true;
    }
    if (p->mark.round_trips >= LEARN_PAGES || p->stored_pages + p->pages[FROM_POOL] == 0)
        p->mark.round_trips = p->mark.kernel_seconds = 0;
    p->loss[FROM_POOL] = MIN(p->in[FROM_POOL], p->pool_out) * p->pool_page_cost;
    p->lost[FROM_POOL] = p->faulted_share * p->pages[FROM_POOL] * p->pool_page_cost;
}

/*
 * The reclaimer's own time says what a store costs. zswapmon times the loads; without it PSI does, for those
 * that it counts. Neither includes the fault around a load.
 */
static void price_loads(struct prices *p, const struct sample *sample) {
    double stores = amount(sample->reclaimer.cold_pages);

    if (stores == 0)
        return;

    double store = amount(sample->reclaimer.cold_cpu_usec) / USEC_PER_SEC / stores,
           load = LOAD_TO_STORE * store;
    if (p->loads.pages >= TELLING_LOADS)
        load = p->loads.mean_seconds;
    else if (p->stalled_loads >= TELLING_LOADS)
        load = MIN(p->stalled_seconds / p->stalled_loads, store);
    p->load_page_cost = load + FAULT_TO_STORE * store;
}

void prices_note_loads(struct prices *p, double loads, double seconds) {
    p->stalled_loads += loads;
    p->stalled_seconds += seconds;
}

static void update_rates(struct prices *p, const struct sample *sample) {
    const struct counter_sample *now = &sample->counters, *before = &p->last.counters;

    double own_pages = grown(sample->reclaimer.cold_pages, p->last.reclaimer.cold_pages);

    /* The kernel reclaims whole batches, so it stores more pages than zswapd has asked for. */
    p->stored_pages = MAX(0, grown(now->zswap_out_pages, before->zswap_out_pages) - 2 * own_pages);
    if (!p->restoring) {
        p->pages[FROM_POOL] = grown(now->zswap_in_pages, before->zswap_in_pages);
        p->pages[FROM_DISK] = grown(now->disk_in_pages, before->disk_in_pages);
    }
    p->pages[FROM_FILE] = grown(now->refault_file_pages, before->refault_file_pages);
    p->faulted_share = known(now->major_faults) && p->pages[FROM_POOL] + p->pages[FROM_DISK] > 0
                           ? share(REQUEST_PAGES * grown(now->major_faults, before->major_faults),
                                   p->pages[FROM_POOL] + p->pages[FROM_DISK])
                           : 1;
    p->ahead_pages = grown(now->readahead_pages, before->readahead_pages);
    p->hit_pages = grown(now->readahead_hit_pages, before->readahead_hit_pages);
    p->written_pages = grown(now->disk_out_pages, before->disk_out_pages);
    p->kswapd_pages = grown(now->kswapd_pages, before->kswapd_pages);
    p->huge_pages = grown(now->huge_out_pages, before->huge_out_pages);
    for (enum source source = 0; source < SOURCE_COUNT; source++)
        smooth(&p->in[source], p->pages[source], p->seconds);
    smooth(&p->pool_out, p->stored_pages, p->seconds);
    smooth(&p->disk_out, p->written_pages, p->seconds);
    follow_timing(&p->stores, &sample->module.store_nsec, sample->module.loaded);
    follow_timing(&p->loads, &sample->module.load_nsec, sample->module.loaded);
    price_disks(p, sample);
    price_pool(p, sample);
    price_loads(p, sample);
}

static void update_spare(struct prices *p, const struct memory_sample *memory) {
    double forgotten_bytes = amount(memory->total_bytes) * p->seconds / FORGET_SECONDS;

    p->least_free_bytes = MIN(p->least_free_bytes + forgotten_bytes, amount(memory->free_bytes));
    p->least_free_bytes = MIN(p->least_free_bytes, WATERMARK_SHARE_MAX * amount(memory->total_bytes));
    p->spare_bytes = amount(memory->free_bytes) - p->least_free_bytes;
}

/* Freed pages leave holes in the pool, which spoil its overall ratio. Growth has none. */
static void update_ratio(struct prices *p, const struct zswap_sample *zswap) {
    double pool = grown(zswap->pool_bytes, p->mark.pool_bytes);
    double stored = grown(zswap->stored_bytes, p->mark.stored_bytes);

    if (pool > 0 && stored > 0 && pool < RATIO_GROWTH_BYTES)
        return;
    if (pool > 0 && stored > 0)
        p->ratio = stored / pool;
    else if (p->ratio == 0 && or_zero(zswap->pool_bytes) >= RATIO_GROWTH_BYTES / 2)
        p->ratio = amount(zswap->stored_bytes) / amount(zswap->pool_bytes);
    p->mark.pool_bytes = zswap->pool_bytes;
    p->mark.stored_bytes = zswap->stored_bytes;
}

static uint64_t refused_pages(const struct sample *sample) {
    uint64_t sum = 0;

    if (sample->module.loaded)
        return sample->module.rejected_pages;
    for (int i = 0; i < REJECT_COUNT; i++)
        if (i != REJECT_RECLAIM_FAIL)
            sum += or_zero(sample->rejects[i]);
    return sum;
}

void prices_update(struct prices *p, const struct sample *sample) {
    uint64_t refused = refused_pages(sample), stall_usec = sample->pressure.some_usec;
    uint64_t footprint_bytes = known_sum(sample->memory.anon_bytes, sample_swapped_bytes(sample));

    p->seconds = seconds_between(sample->time_usec, p->last.time_usec);
    p->stall = p->refused_pages = p->stored_pages = p->written_pages = p->huge_pages = p->kswapd_pages = 0;
    memset(p->pages, 0, sizeof(p->pages));
    memset(p->lost, 0, sizeof(p->lost));
    if (p->seconds > 0) {
        update_rates(p, sample);
        p->refused_pages = grown(refused, p->last.refused_pages);
        p->stall = known(stall_usec)
                       ? share(seconds_between(stall_usec, p->last.pressure.some_usec), recent(p->seconds))
                       : 1;
    }
    p->grown_bytes = grown(footprint_bytes, TAKE(p->last.footprint_bytes, footprint_bytes));
    p->pooled_bytes = grown(sample->zswap.pool_bytes, TAKE(p->last.pool_bytes, sample->zswap.pool_bytes));
    update_spare(p, &sample->memory);
    update_ratio(p, &sample->zswap);

    p->last.time_usec = sample->time_usec;
    p->last.kernel_cpu_usec = sample->kernel_cpu_usec;
    p->last.refused_pages = refused;
    p->last.reclaimer = sample->reclaimer;
    p->last.counters = sample->counters;
    p->last.pressure = sample->pressure;
    p->last.swap_disks = sample->swap_disks;
    p->last.all_disks = sample->all_disks;
}

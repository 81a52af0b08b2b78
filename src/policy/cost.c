/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/cost.h"

/* Reclaim comes in bursts about a second apart; two seconds bridge them, and still follow a change. */
#define SMOOTH_SECONDS 2.0

/* Until measured: a SATA SSD, and lzo on a current CPU. */
#define FIRST_DISK_COST 200e-6
#define FIRST_POOL_COST 10e-6

/* A cost is the mean over about this many of the latest pages. */
#define LEARN_PAGES 2000.0

/* Outside these a counter has jumped. */
#define COST_MIN 0.1e-6
#define COST_MAX 1.0

/* Less growth than this shows the allocator's overhead, not the data. */
#define RATIO_GROWTH_BYTES (16 * MIB)

/* Newer kernels store random data as it is: their pool grew by 0.75 to 1 page for each, whatever left it. */
#define BLOATING_SHARE (2.0 / 3)

/* The least free RAM that was seen counts for a while: a lead of 4% of RAM is forgotten in 40 s. */
#define FORGOTTEN_RAM_PER_SECOND 0.001

/* The mean of this many ages is good to about an eighth; after this long it says nothing of the present. */
#define AGES_MIN 64
#define AGES_MAX_USEC (2 * USEC_PER_MINUTE)

/* A cgroup's counters and the machine's are not read at one instant, so nearly all is taken for all. */
#define WHOLE_SHARE 0.9

void costs_init(struct costs *costs) {
    *costs = (struct costs){
        .disk_page_cost = FIRST_DISK_COST,
        .disk_write_cost = FIRST_DISK_COST,
        .pool_page_cost = FIRST_POOL_COST,
        .least_free_bytes = (double)UNKNOWN,
    };
    costs_forget_last(costs);
}

void costs_forget_last(struct costs *costs) {
    memset(&costs->last, 0xff, sizeof(costs->last));
    memset(&costs->mark, 0xff, sizeof(costs->mark));
}

void smooth(double *average, double value, double seconds) {
    *average += (value - *average) * MIN(1, seconds / (SMOOTH_SECONDS + seconds / 2));
}

static void learn(double *cost, double seconds, double pages) {
    if (seconds > 0 && pages > 0)
        *cost +=
            (CLAMP(seconds / pages, COST_MIN, COST_MAX) - *cost) * MIN(0.9, pages / (pages + LEARN_PAGES));
}

static double share(double part, double whole) {
    return whole > 0 ? MIN(1, part / whole) : 0;
}

struct disk_use {
    double reads, read_pages, read_seconds, write_seconds, busy_seconds;
};

static struct disk_use disk_use(const struct disk_sample *now, const struct disk_sample *before,
                                double page) {
    double read = grown(now->read_usec, before->read_usec) / USEC_PER_SEC;
    double write = grown(now->write_usec, before->write_usec) / USEC_PER_SEC;
    double busy = grown(now->busy_usec, before->busy_usec) / USEC_PER_SEC;

    /* Requests overlap, and a task waits only once for all that it reads ahead. */
    return (struct disk_use){
        .reads = grown(now->reads, before->reads),
        .read_pages = grown(now->read_bytes, before->read_bytes) / page,
        .read_seconds = MIN(read, busy),
        .write_seconds = busy * share(write, read + write),
        .busy_seconds = busy,
    };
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

/* Without the last bucket, which has no upper bound. */
static uint64_t observations(const struct histogram *histogram) {
    uint64_t n = 0;

    for (size_t i = 0; i + 1 < histogram->n_buckets; i++)
        n += histogram->counts[i];
    return n;
}

/* The bound of the middle bucket. In a guest, rare pauses made the mean 83 us where 72% took under 16. */
static double median_seconds(const struct histogram *nsec) {
    uint64_t n = observations(nsec), seen = 0;

    for (size_t i = 0; n > 0 && i + 1 < nsec->n_buckets; i++)
        if ((seen += nsec->counts[i]) > n / 2)
            return (double)nsec->bounds[i] / 1e9;
    return 0;
}

static void learn_pool_cost(struct costs *c, const struct sample *sample, double in, double out) {
    const struct module_sample *module = &sample->module;
    double kernel_seconds = grown(sample->kernel_cpu_usec, c->last.kernel_cpu_usec) / USEC_PER_SEC;
    double exact =
        module->loaded ? median_seconds(&module->store_nsec) + median_seconds(&module->load_nsec) : 0;

    /* Kernel time includes other work, so it is only an upper bound: keep to the lowest that it shows. */
    if (exact > 0)
        c->pool_page_cost = exact;
    else if (MIN(in, out) >= LEARN_PAGES / 2)
        learn(&c->pool_page_cost, MIN(kernel_seconds, 2 * c->pool_page_cost * (in + out)), (in + out) / 2);
}

static void update_rates(struct costs *c, const struct sample *sample, double pool_growth) {
    const struct counter_sample *now = &sample->counters, *before = &c->last.counters;
    double page = (double)MAX(or_zero(sample->page_bytes), 1), t = c->seconds;
    struct disk_use swap = disk_use(&sample->swap_disks, &c->last.swap_disks, page);
    struct disk_use all = disk_use(&sample->all_disks, &c->last.all_disks, page);
    double pool_in = grown(now->zswap_in_pages, before->zswap_in_pages);
    double pool_out = grown(now->zswap_out_pages, before->zswap_out_pages);
    double disk_in = grown(now->disk_in_pages, before->disk_in_pages);
    double written_back = grown(now->written_back_pages, before->written_back_pages);
    double refaults = grown(now->refault_file_pages, before->refault_file_pages);

    c->written_pages = grown(now->disk_out_pages, before->disk_out_pages);

    /* Where no disk shows the reads, as with swap on a network, the last known cost stands in. */
    double swap_seconds = swap.read_seconds * share(disk_in, swap.read_pages);
    learn(&c->disk_page_cost, swap_seconds, disk_in);
    /* Until swap has been read, small reads of files are the best guess, and keep the two losses comparable.
     */
    c->swap_reads = MIN(c->swap_reads + disk_in, LEARN_PAGES);
    if (c->swap_reads < LEARN_PAGES && disk_in == 0 && all.read_pages <= 4 * all.reads)
        learn(&c->disk_page_cost, all.read_seconds, all.reads);
    if (swap.read_pages == 0)
        swap_seconds = disk_in * c->disk_page_cost;
    if (written_back > c->written_pages / 2)
        learn(&c->disk_write_cost, swap.write_seconds, c->written_pages);
    learn_pool_cost(c, sample, pool_in, pool_out);

    double file_in = MAX(0, all.read_pages - disk_in);
    double file_seconds = MAX(0, all.read_seconds - swap_seconds) * share(refaults, file_in);
    c->file_in = file_in / t;
    smooth(&c->untimed_refaults, MAX(0, refaults - file_in) / t, t);

    if (pool_growth >= MIB)
        c->bloating = pool_growth >= BLOATING_SHARE * pool_out * page;

    c->swapped_in = (pool_in + disk_in) / t;
    smooth(&c->pool_in, pool_in / t, t);
    smooth(&c->pool_out, pool_out / t, t);
    smooth(&c->disk_in, disk_in / t, t);
    smooth(&c->disk_out, c->written_pages / t, t);
    smooth(&c->written_back, written_back / t, t);

    c->file_refaults_now = refaults / t;
    smooth(&c->file_refaults, c->file_refaults_now, t);
    smooth(&c->disk_loss, swap_seconds / t, t);
    c->file_loss_now = file_seconds / t;
    smooth(&c->all_file_loss, c->file_loss_now, t);
    smooth(&c->disk_busy,
           share(swap.busy_seconds - swap.write_seconds * share(written_back, c->written_pages), t), t);
    c->pool_gain = c->pool_in * c->disk_page_cost;
}

static void update_growth(struct costs *c, const struct sample *sample) {
    double per_page_second =
        c->seconds > 0 ? 1 / (c->seconds * (double)MAX(or_zero(sample->page_bytes), 1)) : 0;
    uint64_t swapped = sample_swapped_bytes(sample);
    uint64_t anon = known_sum(swapped, sample->memory.anon_bytes);

    c->swapped_growth = grown(swapped, c->last.swapped_bytes) * per_page_second;
    c->anon_growth = grown(anon, c->last.anon_bytes) * per_page_second;
    c->file_growth = grown(sample->memory.file_bytes, c->last.file_bytes) * per_page_second;
    c->last.swapped_bytes = swapped;
    c->last.anon_bytes = anon;
    c->last.file_bytes = sample->memory.file_bytes;
}

static void update_spare(struct costs *c, const struct memory_sample *memory) {
    double free_bytes = (double)or_zero(memory->free_bytes);
    double forgotten_bytes = FORGOTTEN_RAM_PER_SECOND * c->seconds * (double)or_zero(memory->total_bytes);

    c->least_free_bytes = MIN(c->least_free_bytes + forgotten_bytes, free_bytes);
    c->spare_bytes = free_bytes - c->least_free_bytes;
}

/* Freed pages leave holes in the pool, and its overall ratio fell from 3.5 to 0.3 that way. Growth has none.
 */
static void update_ratio(struct costs *c, const struct zswap_sample *zswap) {
    double pool = grown(zswap->pool_bytes, c->mark.pool_bytes),
           stored = grown(zswap->stored_bytes, c->mark.stored_bytes);

    if (pool > 0 && stored > 0 && pool < RATIO_GROWTH_BYTES)
        return;
    if (pool > 0 && stored > 0)
        c->ratio = stored / pool;
    else if (c->ratio == 0 && or_zero(zswap->pool_bytes) >= RATIO_GROWTH_BYTES / 2)
        c->ratio = (double)or_zero(zswap->stored_bytes) / (double)zswap->pool_bytes;
    c->mark.pool_bytes = zswap->pool_bytes;
    c->mark.stored_bytes = zswap->stored_bytes;
}

/* An age is the bytes stored during a page's absence, so by Little's law the mean age is the size of all that
 * returns. */
static void update_live_bytes(struct costs *c, const struct sample *sample) {
    const struct histogram *histogram = &sample->module.refault_age_bytes;
    uint64_t ages = sample->module.loaded ? observations(histogram) : UNKNOWN;
    double n = grown(ages, c->mark.ages);

    if (known(ages) && ages >= c->mark.ages && n < AGES_MIN &&
        grown(sample->time_usec, c->mark.ages_usec) < AGES_MAX_USEC)
        return;
    c->live_bytes = n >= AGES_MIN ? grown(histogram->sum, c->mark.age_sum_bytes) / n : 0;
    c->mark.ages = ages;
    c->mark.age_sum_bytes = histogram->sum;
    c->mark.ages_usec = sample->time_usec;
}

void costs_update(struct costs *c, const struct sample *sample) {
    uint64_t pool_bytes = sample->zswap.pool_bytes, refused = refused_pages(sample);

    c->seconds = grown(sample->time_usec, c->last.time_usec) / USEC_PER_SEC;
    c->stall = c->swapped_in = c->refused_pages = c->written_pages = c->growth_bytes = 0;
    c->file_loss_now = c->file_refaults_now = c->file_in = 0;
    if (c->seconds > 0) {
        /* After a long sleep, what happened did so at its end: pressure would have ended it sooner. */
        double recent = MIN(c->seconds, SMOOTH_SECONDS), pool_growth = grown(pool_bytes, c->last.pool_bytes);

        update_rates(c, sample, pool_growth);
        c->growth_bytes = pool_growth / recent;
        c->refused_pages = grown(refused, c->last.refused_pages);
        c->stall = 1;
        if (known(sample->pressure.some_usec))
            c->stall =
                share(grown(sample->pressure.some_usec, c->last.pressure.some_usec) / USEC_PER_SEC, recent);
    }
    update_growth(c, sample);
    update_spare(c, &sample->memory);
    update_ratio(c, &sample->zswap);
    update_live_bytes(c, sample);

    c->last.time_usec = sample->time_usec;
    c->last.pool_bytes = pool_bytes;
    c->last.kernel_cpu_usec = sample->kernel_cpu_usec;
    c->last.refused_pages = refused;
    c->last.counters = sample->counters;
    c->last.pressure = sample->pressure;
    c->last.swap_disks = sample->swap_disks;
    c->last.all_disks = sample->all_disks;
}

void costs_discount(struct costs *c, struct confined confined) {
    double file_share = 1 - MIN(1, confined.file_refaults / WHOLE_SHARE);

    c->file_loss = c->all_file_loss * file_share;
    c->file_loss_now *= file_share;
    c->pool_loss =
        MIN(c->pool_in, c->pool_out) * c->pool_page_cost * (1 - MIN(1, confined.pool_in / WHOLE_SHARE));
}

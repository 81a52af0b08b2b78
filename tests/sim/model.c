/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "model.h"

#include "base/macro.h"

/* The kernel and systemd keep the rest. */
#define USABLE 0.86

#define READAHEAD_PAGES 32

void model_init(struct model *model, struct machine machine) {
    *model = (struct model){
        .machine = machine,
        .zswap = {1, 1, 20, 90, machine.old_kernel ? UNKNOWN : 0, "lz4", "zsmalloc", 0, 0, "", 60, 3},
        .seconds = 100,
        .drain_to_pages = -1,
    };
}

double model_pool_pages(const struct model *m) {
    double pages = 0;

    for (const struct job *job = m->jobs; job < m->jobs + m->n_jobs; job++)
        pages += (job->hot.pool + job->cold.pool) / MAX(job->ratio, 1);
    return pages;
}

static double free_pages(const struct model *m) {
    double pages = USABLE * m->machine.ram_bytes / PAGE - model_pool_pages(m);

    for (const struct job *job = m->jobs; job < m->jobs + m->n_jobs; job++)
        pages -= job->hot.ram + job->cold.ram;
    return pages;
}

static double move(double *from, double *to, double most) {
    double n = MIN(*from, most);

    *from -= n;
    *to += n;
    return n;
}

static void fill(struct model *m, struct job *job, double seconds) {
    const struct machine *machine = &m->machine;
    bool to_disk = job->is_file || m->closed || job->ratio <= 1;
    double n = seconds * (to_disk ? machine->stream_pages
                                  : machine->cpus / (machine->touch_seconds + machine->pool_seconds));
    double hot = move(&job->hot_to_fill, &job->hot.ram, n);

    n = hot + move(&job->cold_to_fill, &job->cold.ram, n - hot);
    if (job->is_file) {
        m->file_in += n;
        m->file_requests += n / READAHEAD_PAGES;
        m->read_seconds += seconds;
    }
}

static void run(struct model *m, struct job *job, double seconds, double disk_seconds) {
    struct pages *hot = &job->hot;
    double total = hot->ram + hot->pool + hot->disk;
    double in_pool = hot->pool / total, on_disk = hot->disk / total;
    double each = m->machine.touch_seconds + in_pool * m->machine.pool_seconds + on_disk * disk_seconds;
    double busy_seconds = job->rate > 0 ? seconds * MIN(1, job->rate * each / m->machine.cpus) : seconds;
    double operations = m->machine.cpus * busy_seconds / each;
    double loaded = move(&hot->pool, &hot->ram, operations * in_pool);
    double read = move(&hot->disk, &hot->ram, operations * on_disk);
    double stall = busy_seconds * (1 - m->machine.touch_seconds / each);

    job->operations += operations;
    job->pool_in += loaded;
    *(job->is_file ? &job->refaults : &job->disk_in) += read;
    m->file_in += job->is_file ? read : 0;
    m->file_requests += job->is_file ? read : 0;
    m->read_seconds += read * disk_seconds / m->machine.cpus;
    m->kernel_seconds += loaded * m->machine.pool_seconds;
    job->stall_seconds += stall;
    m->stall_seconds += stall;
}

static void evict(struct model *m, struct job *job, struct pages *pages, double n) {
    double limit = m->machine.ram_bytes / PAGE * (double)m->zswap.max_pool_percent / 100;
    double resume = limit * (double)m->zswap.accept_threshold_percent / 100, pool = model_pool_pages(m);

    n = MIN(n, pages->ram);
    if (n <= 0)
        return;
    job->scanned += n;
    if (job->is_file) {
        job->reclaimed += move(&pages->ram, &pages->disk, n);
        return;
    }

    m->closed = pool >= limit || (m->closed && pool > resume);
    if (m->zswap.enabled && !m->closed && !job->capped && job->ratio > 1) {
        job->pool_out += n;
        job->reclaimed += move(&pages->ram, &pages->pool, n);
        return;
    }
    m->refused += n;
    if (m->closed && !job->capped && m->drain_to_pages < 0 && !m->machine.old_kernel)
        m->drain_to_pages = resume;
    if (!job->writeback_off) {
        job->reclaimed += move(&pages->ram, &pages->disk, n);
        m->disk_out += n;
        m->write_seconds += n / m->machine.stream_pages;
    }
}

static void reclaim(struct model *m) {
    for (int round = 0; round < 24 && free_pages(m) < -1; round++) {
        double need = -free_pages(m), all = 0;

        for (const struct job *job = m->jobs; job < m->jobs + m->n_jobs; job++)
            all += job->cold.ram + job->hot.ram;
        for (struct job *job = m->jobs; job < m->jobs + m->n_jobs; job++) {
            /* The hot pages were filled first, and are the oldest until they are used. */
            bool hot_first = job->operations == 0;
            struct pages *older = hot_first ? &job->hot : &job->cold,
                         *newer = hot_first ? &job->cold : &job->hot;
            double n = need * (job->cold.ram + job->hot.ram) / all, rest = n - older->ram;

            evict(m, job, older, n);
            evict(m, job, newer, rest);
        }
    }
}

/* Oldest first. */
static double write_back(struct model *m, struct job *job, double most) {
    double n = job->writeback_off ? 0 : move(&job->cold.pool, &job->cold.disk, most);

    if (!job->writeback_off)
        n += move(&job->hot.pool, &job->hot.disk, most - n);
    m->written_back += n;
    m->disk_out += n;
    m->write_seconds += n * m->machine.disk_seconds / m->machine.cpus;
    return n;
}

/* Returns whether the disk was writing back, which it does with half of its time. */
static bool drain(struct model *m, double seconds, bool reclaiming) {
    double budget = m->machine.cpus * seconds / m->machine.disk_seconds / 2, written = 0;

    for (struct job *job = m->jobs; job < m->jobs + m->n_jobs; job++) {
        if (job->reclaim_pages > 0 && !job->flushing && job->cold.ram + job->hot.ram >= 1) {
            evict(m, job, job->cold.ram >= 1 ? &job->cold : &job->hot, TAKE(job->reclaim_pages, 0));
            continue;
        }
        if (m->drain_to_pages >= 0)
            written += write_back(m, job, budget / (double)m->n_jobs);
        else if (m->zswap.shrinker_enabled == 1 && job->reclaim_pages > 0)
            written += write_back(m, job, job->flushing ? budget : MIN(2 * budget, job->reclaim_pages));
        else if (m->zswap.shrinker_enabled == 1 && reclaiming)
            written += write_back(m, job, budget / 10);
        if (!job->flushing || m->zswap.shrinker_enabled != 1)
            job->reclaim_pages = job->flushing ? 0 : MAX(0, job->reclaim_pages - 2 * budget);
    }
    if (written == 0 || model_pool_pages(m) <= m->drain_to_pages)
        m->drain_to_pages = -1;
    return written > 0;
}

void model_advance(struct model *m, double seconds) {
    /* Reclaim could not make room: whoever needs a page waits. */
    bool stuck = free_pages(m) < -0.005 * m->machine.ram_bytes / PAGE;
    bool writing = drain(m, seconds, free_pages(m) < 64);

    for (struct job *job = m->jobs; job < m->jobs + m->n_jobs; job++) {
        bool filling = job->hot_to_fill + job->cold_to_fill > 0;

        if (stuck && (filling || job->running)) {
            job->stall_seconds += seconds;
            m->stall_seconds += seconds;
        } else if (filling) {
            fill(m, job, seconds);
        } else if (job->running) {
            run(m, job, seconds, m->machine.disk_seconds * (writing ? 2 : 1));
        }
    }
    if (free_pages(m) < -1)
        m->stall_seconds += seconds / 10;
    reclaim(m);
    m->seconds += seconds;
}

static uint64_t bytes(double pages) {
    return (uint64_t)(MAX(pages, 0) * PAGE);
}

static uint64_t usec(double seconds) {
    return (uint64_t)(seconds * USEC_PER_SEC);
}

static void sample_job(const struct model *m, const struct job *job, struct cgroup_sample *cgroup) {
    double ram = job->hot.ram + job->cold.ram, pool = job->hot.pool + job->cold.pool;

    cgroup_sample_clear(cgroup);
    cgroup->id = (uint64_t)(job - m->jobs) + 1;
    cgroup->path = job->path;
    cgroup->time_usec = usec(m->seconds);
    cgroup->writeback = cgroup->writeback_effective = m->machine.old_kernel ? UNKNOWN : !job->writeback_off;
    cgroup->caps[CAP_ZSWAP_MAX].bytes = job->capped ? 0 : UNKNOWN;
    cgroup->anon_bytes = bytes(job->is_file ? 0 : ram);
    cgroup->file_bytes = bytes(job->is_file ? ram : 0);
    cgroup->swap_bytes = bytes(job->is_file ? 0 : pool + job->hot.disk + job->cold.disk);
    cgroup->pool_bytes = bytes(pool / MAX(job->ratio, 1));
    cgroup->stored_bytes = bytes(pool);
    cgroup->zswap_in_pages = (uint64_t)job->pool_in;
    cgroup->zswap_out_pages = (uint64_t)job->pool_out;
    cgroup->refault_anon_pages = (uint64_t)(job->pool_in + job->disk_in);
    cgroup->refault_file_pages = (uint64_t)job->refaults;
    cgroup->scanned_pages = (uint64_t)job->scanned;
    cgroup->reclaimed_pages = (uint64_t)job->reclaimed;
    cgroup->pressure.some_usec = usec(job->stall_seconds);
}

void model_sample(struct model *m, struct sample *s) {
    sample_clear(s);
    s->time_usec = usec(m->seconds);
    s->page_bytes = (uint64_t)PAGE;
    s->n_cpus = (uint64_t)m->machine.cpus;
    s->kernel_cpu_usec = usec(m->kernel_seconds);
    s->vm = (struct vm_sample){1, m->machine.old_kernel ? RECLAIM_SIZE : RECLAIM_SWAPPINESS};
    s->zswap = m->zswap;
    s->zswap.pool_bytes = bytes(model_pool_pages(m));
    s->rejects[REJECT_POOL_LIMIT] = (uint64_t)m->refused;
    s->memory = (struct memory_sample){.total_bytes = (uint64_t)m->machine.ram_bytes,
                                       .free_bytes = bytes(free_pages(m))};
    s->swap.total_bytes = 4 * s->memory.total_bytes;
    s->swap.used_bytes = 0;
    s->counters = (struct counter_sample){
        .written_back_pages = (uint64_t)m->written_back,
        .disk_out_pages = (uint64_t)m->disk_out,
    };
    s->pressure.some_usec = usec(m->stall_seconds);
    s->cgroup_support = m->machine.old_kernel ? CGROUP_NO_WRITEBACK : CGROUP_INHERITED_WRITEBACK;
    s->cgroups = m->cgroups;
    s->n_cgroups = m->n_jobs;

    for (size_t i = 0; i < m->n_jobs; i++) {
        const struct cgroup_sample *cgroup = &m->cgroups[i];

        sample_job(m, &m->jobs[i], &m->cgroups[i]);
        s->zswap.stored_bytes += cgroup->stored_bytes;
        s->memory.anon_bytes += cgroup->anon_bytes;
        s->memory.file_bytes += cgroup->file_bytes;
        s->swap.used_bytes += cgroup->swap_bytes;
        s->counters.zswap_in_pages += cgroup->zswap_in_pages;
        s->counters.zswap_out_pages += cgroup->zswap_out_pages;
        s->counters.refault_file_pages += cgroup->refault_file_pages;
        s->counters.disk_in_pages += (uint64_t)m->jobs[i].disk_in;
    }
    s->swap_disks = s->all_disks = (struct disk_sample){
        .reads = s->counters.disk_in_pages + (uint64_t)m->file_requests,
        .read_bytes = bytes((double)s->counters.disk_in_pages + m->file_in),
        .read_usec = usec(m->read_seconds * m->machine.cpus),
        .write_bytes = bytes(m->disk_out),
        .write_usec = usec(m->write_seconds),
        .busy_usec = usec(m->read_seconds + m->write_seconds),
    };
}

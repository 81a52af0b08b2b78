/* SPDX-License-Identifier: GPL-2.0-or-later */
/* /proc/meminfo, /proc/vmstat and /proc/stat */

#include "host/internal.h"

struct meminfo {
    uint64_t total, free, available, swap_cached, active_anon, inactive_anon, active_file, inactive_file,
        swap_total, swap_free, zswap, zswapped, mapped, slab_reclaimable, mapped_anon, shared,
        unevictable; /* all in KiB */
};

static const struct text_key meminfo_keys[] = {
    TEXT_KEY("MemTotal:", struct meminfo, total),
    TEXT_KEY("MemFree:", struct meminfo, free),
    TEXT_KEY("MemAvailable:", struct meminfo, available),
    TEXT_KEY("SwapCached:", struct meminfo, swap_cached),
    TEXT_KEY("Active(anon):", struct meminfo, active_anon),
    TEXT_KEY("Inactive(anon):", struct meminfo, inactive_anon),
    TEXT_KEY("Active(file):", struct meminfo, active_file),
    TEXT_KEY("Inactive(file):", struct meminfo, inactive_file),
    TEXT_KEY("SwapTotal:", struct meminfo, swap_total),
    TEXT_KEY("SwapFree:", struct meminfo, swap_free),
    TEXT_KEY("Zswap:", struct meminfo, zswap),
    TEXT_KEY("Zswapped:", struct meminfo, zswapped),
    TEXT_KEY("Mapped:", struct meminfo, mapped),
    TEXT_KEY("SReclaimable:", struct meminfo, slab_reclaimable),
    TEXT_KEY("AnonPages:", struct meminfo, mapped_anon),
    TEXT_KEY("Shmem:", struct meminfo, shared),
    TEXT_KEY("Unevictable:", struct meminfo, unevictable),
};

struct vmstat {
    struct counter_sample counters;
    uint64_t mapped_pages, reclaimed_anon_pages, reclaimed_file_pages, memmap_pages;
};

static const struct text_key vmstat_keys[] = {
    TEXT_KEY("zswpin", struct vmstat, counters.zswap_in_pages),
    TEXT_KEY("zswpout", struct vmstat, counters.zswap_out_pages),
    TEXT_KEY("zswpwb", struct vmstat, counters.written_back_pages),
    TEXT_KEY("pswpin", struct vmstat, counters.disk_in_pages),
    TEXT_KEY("pswpout", struct vmstat, counters.disk_out_pages),
    TEXT_KEY("workingset_refault_anon", struct vmstat, counters.refault_anon_pages),
    TEXT_KEY("workingset_refault_file", struct vmstat, counters.refault_file_pages),
    TEXT_KEY("pgmajfault", struct vmstat, counters.major_faults),
    TEXT_KEY("thp_swpout", struct vmstat, counters.huge_out_pages),
    TEXT_KEY("swap_ra", struct vmstat, counters.readahead_pages),
    TEXT_KEY("swap_ra_hit", struct vmstat, counters.readahead_hit_pages),
    TEXT_KEY("swpin_zero", struct vmstat, counters.zero_in_pages),
    TEXT_KEY("swpout_zero", struct vmstat, counters.zero_out_pages),
    TEXT_KEY("pgscan_kswapd", struct vmstat, counters.kswapd_pages),
    TEXT_KEY("oom_kill", struct vmstat, counters.oom_kills),
    TEXT_KEY("nr_mapped", struct vmstat, mapped_pages),
    TEXT_KEY("pgsteal_anon", struct vmstat, reclaimed_anon_pages),
    TEXT_KEY("pgsteal_file", struct vmstat, reclaimed_file_pages),
    TEXT_KEY("nr_memmap_pages", struct vmstat, memmap_pages),
};

static uint64_t bytes(uint64_t kib) {
    return known_product(kib, KIB);
}

static void fill_memory(const struct meminfo *m, struct sample *sample) {
    sample->memory = (struct memory_sample){
        .total_bytes = bytes(m->total),
        .free_bytes = bytes(m->free),
        .available_bytes = bytes(m->available),
        .anon_bytes = bytes(known_sum(m->active_anon, m->inactive_anon)),
        .file_bytes = bytes(known_sum(m->active_file, m->inactive_file)),
        .swap_cached_bytes = bytes(m->swap_cached),
        .slab_reclaimable_bytes = bytes(m->slab_reclaimable),
        .active_anon_bytes = bytes(m->active_anon),
        .inactive_file_bytes = bytes(m->inactive_file),
        .mapped_file_bytes = bytes(m->mapped),
        .claimed_bytes = bytes(difference(known_sum(m->mapped_anon, m->shared), m->unevictable)),
    };
    sample->swap.total_bytes = bytes(m->swap_total);
    sample->swap.used_bytes = bytes(difference(m->swap_total, m->swap_free));
    sample->zswap.pool_bytes = bytes(m->zswap);
    sample->zswap.stored_bytes = bytes(m->zswapped);
}

/* A captured tree may be another architecture's. It has one figure both in bytes and in pages. */
static uint64_t captured_page_bytes(uint64_t mapped_bytes, uint64_t mapped_pages, uint64_t fallback) {
    if (!known(mapped_bytes) || or_zero(mapped_pages) == 0)
        return fallback;

    uint64_t ratio = mapped_bytes / mapped_pages;
    for (uint64_t size = 4 * KIB; size <= 256 * KIB; size *= 2)
        if (ratio > size * 3 / 4 && ratio <= size * 3 / 2)
            return size;
    return fallback;
}

static uint64_t count_cpus(const char *text) {
    uint64_t n = 0;

    for (const char *line = text_next_line(text); startswith(line, "cpu"); line = text_next_line(line))
        n++;
    return n > 0 ? n : UNKNOWN;
}

static void read_stat(struct host *host, struct sample *sample) {
    /* Only the first line matters, unless the CPUs have to be counted. */
    size_t size = host->root ? sizeof(host->text) : 256;

    (void)text_read(host->root_fd, "proc/stat", &host->held[HELD_STAT], host->text, size);
    sample->n_cpus = host->root ? count_cpus(host->text) : host->n_cpus;

    const char *cursor = startswith(host->text, "cpu ");
    if (!cursor)
        return;
    (void)text_number(&cursor); /* user */
    (void)text_number(&cursor); /* nice */
    sample->kernel_cpu_usec =
        known_product(text_number(&cursor), USEC_PER_SEC / (uint64_t)sysconf(_SC_CLK_TCK));
}

void proc_sample(struct host *host, struct sample *sample) {
    struct meminfo meminfo;
    struct vmstat vmstat;

    (void)text_read(host->root_fd, "proc/meminfo", &host->held[HELD_MEMINFO], host->text, sizeof(host->text));
    text_parse_keys(host->text, meminfo_keys, ELEMENTSOF(meminfo_keys), &meminfo);
    fill_memory(&meminfo, sample);

    (void)text_read_list(host->root_fd, "proc/vmstat", &host->held[HELD_VMSTAT], host->text,
                         sizeof(host->text));
    text_parse_keys(host->text, vmstat_keys, ELEMENTSOF(vmstat_keys), &vmstat);
    sample->counters = vmstat.counters;
    host->reclaimed_pages = known_sum(vmstat.reclaimed_anon_pages, vmstat.reclaimed_file_pages);

    /* No file shows whether memory.zswap.writeback is inherited. This key came in the same release. */
    host->inherits_writeback |= known(vmstat.memmap_pages);

    if (host->root)
        host->page_bytes = captured_page_bytes(bytes(meminfo.mapped), vmstat.mapped_pages, host->page_bytes);
    sample->page_bytes = host->page_bytes;
    read_stat(host, sample);
}

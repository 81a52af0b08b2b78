/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Every metric. Dashboards rely on these names: add rows, but never rename or drop one. */

#include "report/metrics-row.h"

#define GAUGE(name, labels, help) \
    { name, "gauge", labels, help }
#define COUNTER(name, labels, help) \
    { name, "counter", labels, help }
#define HISTOGRAM(name, help) \
    { name, "histogram", "", help }

#define SAMPLE(member, unit) emit_sample, offsetof(struct sample, member), unit
#define FIGURE(member, unit) emit_figure, offsetof(struct figures, member), unit
#define MODULE(emit, member, unit) emit, offsetof(struct module_sample, member), unit
#define CGROUP(member, unit) emit_cgroup, offsetof(struct cgroup_sample, member), unit
#define DAEMON(emit, member, unit) emit, offsetof(struct daemon_snapshot, member), unit
#define VERDICT(member, unit) emit_cgroup_cold, offsetof(struct verdict, member), unit
#define TOTAL(figure) DAEMON(emit_seconds, totals.figures[figure], UNIT_USEC)
#define OWN(emit) emit, 0, UNIT_BASE

static const struct metric metrics[] = {
    {GAUGE("zswap_info", "compressor,zpool", "Always 1; the labels name the compressor and the allocator."),
     OWN(emit_info)},
    {GAUGE("zswap_enabled", "", "1 if zswap is on."), SAMPLE(zswap.enabled, UNIT_BASE)},
    {GAUGE("zswap_shrinker_enabled", "", "1 if memory pressure moves cold pages from the pool to disk."),
     SAMPLE(zswap.shrinker_enabled, UNIT_BASE)},
    {GAUGE("zswap_max_pool_ratio", "", "The share of RAM that the pool may take."),
     SAMPLE(zswap.max_pool_percent, UNIT_PERCENT)},
    {GAUGE("zswap_accept_threshold_ratio", "", "The share of its limit at which a full pool opens again."),
     SAMPLE(zswap.accept_threshold_percent, UNIT_PERCENT)},

    {GAUGE("zswap_pool_size_bytes", "", "RAM that the pool takes."), SAMPLE(zswap.pool_bytes, UNIT_BASE)},
    {GAUGE("zswap_pool_stored_bytes", "", "What the pool holds, before compression."),
     SAMPLE(zswap.stored_bytes, UNIT_BASE)},
    {GAUGE("zswap_pool_saved_bytes", "", "RAM saved: what the pool holds, less what it takes."),
     FIGURE(saved_bytes, UNIT_BASE)},
    {GAUGE("zswap_pool_limit_bytes", "", "The size at which the pool closes."),
     FIGURE(limit_bytes, UNIT_BASE)},
    {GAUGE("zswap_pool_resume_bytes", "", "The size at which a closed pool opens again."),
     FIGURE(resume_bytes, UNIT_BASE)},
    {GAUGE("zswap_swap_size_bytes", "", "All swap space."), SAMPLE(swap.total_bytes, UNIT_BASE)},
    {GAUGE("zswap_swap_used_bytes", "", "Swap in use, for pages in the pool and on disk."),
     SAMPLE(swap.used_bytes, UNIT_BASE)},
    {GAUGE("zswap_swap_on_disk_bytes", "", "Swap in use for pages that are only on disk."),
     FIGURE(on_disk_bytes, UNIT_BASE)},

    {COUNTER("zswap_in_bytes_total", "", "Memory swapped in from the pool."),
     SAMPLE(counters.zswap_in_pages, UNIT_PAGES)},
    {COUNTER("zswap_out_bytes_total", "", "Memory swapped out to the pool, before compression."),
     SAMPLE(counters.zswap_out_pages, UNIT_PAGES)},
    {COUNTER("zswap_written_back_bytes_total", "", "Memory moved from the pool to disk."),
     SAMPLE(counters.written_back_pages, UNIT_PAGES)},
    {COUNTER("zswap_disk_in_bytes_total", "", "Memory swapped in from disk."),
     SAMPLE(counters.disk_in_pages, UNIT_PAGES)},
    {COUNTER("zswap_disk_out_bytes_total", "", "Memory written to swap on disk, with what was written back."),
     SAMPLE(counters.disk_out_pages, UNIT_PAGES)},
    {COUNTER("zswap_file_refault_bytes_total", "", "Page cache that was dropped and had to be read again."),
     SAMPLE(counters.refault_file_pages, UNIT_PAGES)},
    {COUNTER("zswap_rejects_total", "reason",
             "Stores that the kernel refused; for reclaim_fail, pages that could not be written back."),
     OWN(emit_rejects)},
    {COUNTER("zswap_pressure_some_seconds_total", "", "Time in which some task waited for memory."),
     SAMPLE(pressure.some_usec, UNIT_USEC)},
    {COUNTER("zswap_pressure_full_seconds_total", "", "Time in which all busy tasks waited for memory."),
     SAMPLE(pressure.full_usec, UNIT_USEC)},

    {HISTOGRAM("zswap_store_duration_seconds", "Time to store a page, sampled. Needs zswapmon."),
     MODULE(emit_latency, store_nsec, UNIT_NSEC)},
    {HISTOGRAM("zswap_load_duration_seconds", "Time to load a page from the pool, sampled. Needs zswapmon."),
     MODULE(emit_latency, load_nsec, UNIT_NSEC)},
    {HISTOGRAM("zswap_compressed_size_bytes",
               "Stored pages by compressed size, in steps of 256 pages. Needs zswapmon."),
     MODULE(emit_sizes, compressed_bytes, UNIT_BASE)},
    {HISTOGRAM("zswap_refault_age_bytes",
               "Sampled swap-ins by the pool size that would have served them. Needs zswapmon."),
     MODULE(emit_ages, refault_age_bytes, UNIT_BASE)},
    {COUNTER("zswap_module_missed_probes_total", "", "Calls that zswapmon could not observe."),
     MODULE(emit_module, missed_probes, UNIT_BASE)},

    {GAUGE("zswap_cgroup_info", "cgroup,name", "Always 1; gives the name of a container or pod."),
     OWN(emit_cgroup_name)},
    {GAUGE("zswap_cgroup_pool_size_bytes", "cgroup", "RAM that the cgroup's pages take in the pool."),
     CGROUP(pool_bytes, UNIT_BASE)},
    {GAUGE("zswap_cgroup_pool_stored_bytes", "cgroup",
           "What the cgroup has in the pool, before compression."),
     CGROUP(stored_bytes, UNIT_BASE)},
    {GAUGE("zswap_cgroup_swap_on_disk_bytes", "cgroup", "What the cgroup has only on a swap device."),
     OWN(emit_cgroup_on_disk)},
    {GAUGE("zswap_cgroup_writeback_enabled", "cgroup",
           "1 if the cgroup and its ancestors allow swap to disk."),
     CGROUP(writeback_effective, UNIT_BASE)},
    {COUNTER("zswap_cgroup_in_bytes_total", "cgroup", "Memory that the cgroup swapped in from the pool."),
     CGROUP(zswap_in_pages, UNIT_PAGES)},
    {COUNTER("zswap_cgroup_out_bytes_total", "cgroup", "Memory that the cgroup swapped out to the pool."),
     CGROUP(zswap_out_pages, UNIT_PAGES)},
    {COUNTER("zswap_cgroup_written_back_bytes_total", "cgroup",
             "The cgroup's memory moved from pool to disk."),
     CGROUP(written_back_pages, UNIT_PAGES)},
    {COUNTER("zswap_cgroup_disk_in_bytes_total", "cgroup", "Memory that the cgroup swapped in from disk."),
     CGROUP(disk_in_pages, UNIT_PAGES)},
    {COUNTER("zswap_cgroup_pressure_full_seconds_total", "cgroup",
             "Time in which all of the cgroup's busy tasks waited for memory."),
     CGROUP(pressure.full_usec, UNIT_USEC)},
    {GAUGE("zswap_cgroups_omitted", "",
           "Cgroups that use swap but have no series: over the cap, or new containers."),
     OWN(emit_cgroups_omitted)},

    {GAUGE("zswapd_up", "", "1 if these figures come from the daemon, 0 if zswapctl read them itself."),
     OWN(emit_up)},
    {GAUGE("zswapd_build_info", "version", "Always 1; the label is the daemon's version."),
     OWN(emit_version)},
    {GAUGE("zswapd_state", "state", "1 for the state that the daemon is in: active, idle or inactive."),
     OWN(emit_state)},
    {GAUGE("zswapd_mode", "mode", "1 for what the daemon is doing about the pool."), OWN(emit_mode)},
    {GAUGE("zswapd_dry_run", "", "1 if decisions are logged but not applied."), OWN(emit_dry_run)},
    {GAUGE("zswapd_reload_failed", "", "1 if the last reload was refused."),
     DAEMON(emit_daemon_flag, reload_failed, UNIT_BASE)},
    {GAUGE("zswapd_knob_held", "knob", "1 if the parameter was changed from outside, and is left alone."),
     OWN(emit_held)},
    {GAUGE("zswapd_cgroup_shielded", "cgroup", "1 if zswapd has turned the cgroup's writeback off."),
     OWN(emit_cgroup_shielded)},
    {GAUGE("zswapd_cgroup_cold_freed_bytes", "cgroup",
           "Under reclaim = cold: what the cgroup has in swap, less its part of the pool."),
     VERDICT(freed_bytes, UNIT_BASE)},
    {COUNTER("zswapd_cgroup_cold_stall_seconds_total", "cgroup",
             "Under reclaim = cold: time that pages coming back have cost the cgroup."),
     VERDICT(stall_usec, UNIT_USEC)},
    {COUNTER("zswapd_lost_seconds_total", "",
             "Time that programs waited for memory, added up over all of them."),
     TOTAL(FIGURE_LOST)},
    {COUNTER("zswapd_cgroup_lost_seconds_total", "cgroup", "The same for one cgroup that has no children."),
     emit_cgroup_lost, 0, UNIT_USEC},
    {COUNTER("zswapd_saved_seconds_total", "", "Waiting for the disk that the pool has saved, estimated."),
     TOTAL(FIGURE_AVOIDED)},
    {COUNTER("zswapd_spent_seconds_total", "",
             "Time that went on compressing, to be set against the time saved."),
     TOTAL(FIGURE_SPENT)},
    {GAUGE("zswapd_ram_short_bytes", "", "More RAM that would have ended the last day's waiting, estimated."),
     DAEMON(emit_daemon, day.short_bytes, UNIT_BASE)},
    {GAUGE("zswapd_ram_spare_bytes", "", "RAM that was not needed at any time of the last day, estimated."),
     DAEMON(emit_daemon, day.spare_bytes, UNIT_BASE)},
    {COUNTER("zswapd_decisions_total", "knob,reason", "Decisions made."), OWN(emit_decisions)},
    {COUNTER("zswapd_reclaim_episodes_total", "reason", "Runs of writes to one cgroup's memory.reclaim."),
     DAEMON(emit_by_reason, reclaims.episodes, UNIT_BASE)},
    {COUNTER("zswapd_reclaimed_bytes_total", "reason", "Memory that those freed, counted when each ends."),
     DAEMON(emit_by_reason, reclaims.bytes, UNIT_BASE)},
    {COUNTER("zswapd_write_errors_total", "", "Decisions that the kernel refused."),
     DAEMON(emit_daemon, write_errors, UNIT_BASE)},
    {COUNTER("zswapd_outside_changes_total", "", "Times that something else changed a knob."),
     DAEMON(emit_daemon, outside_changes, UNIT_BASE)},
    {COUNTER("zswapd_samples_total", "", "Looks that the daemon has taken at the machine."),
     DAEMON(emit_daemon, samples, UNIT_BASE)},
    {GAUGE("zswapd_max_sample_delay_seconds", "", "The longest that a sample has come late."),
     DAEMON(emit_daemon, max_late_usec, UNIT_USEC)},
    {GAUGE("zswapd_finding", "id,severity", "1 for each present finding of zswapctl doctor."),
     OWN(emit_finding)},
    {GAUGE("zswapd_findings", "severity", "The number of present findings."), OWN(emit_findings)},
};

const struct metric *metric_row(size_t index) {
    return index < ELEMENTSOF(metrics) ? &metrics[index] : NULL;
}

/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/*
 * One look at the machine, as plain data. Every uint64_t is UNKNOWN where the kernel does not offer it or
 * the user may not read it; a flag in a uint64_t is 0, 1 or UNKNOWN. Counters and _usec totals only grow.
 */

#include <math.h>
#include <stddef.h>
#include <sys/param.h>

#include "base/knob.h"
#include "base/macro.h"
#include "base/units.h"

struct zswap_sample {
    uint64_t present; /* the kernel has zswap */
    uint64_t enabled;
    uint64_t max_pool_percent;
    uint64_t accept_threshold_percent;
    uint64_t shrinker_enabled;
    char compressor[KNOB_VALUE_SIZE]; /* "" if unknown */
    char zpool[KNOB_VALUE_SIZE];
    uint64_t pool_bytes;              /* RAM that the pool takes */
    uint64_t stored_bytes;            /* what it holds, before compression */
    char huge_pages[KNOB_VALUE_SIZE]; /* always, madvise or never; "" if unknown */
    uint64_t swappiness;
    uint64_t page_cluster;
};

/* Where a parameter of KNOB_TYPE_NAME is in a struct zswap_sample, which may be const. */
#define ZSWAP_NAME(zswap, knob)                      \
    ((knob) == KNOB_COMPRESSOR ? (zswap)->compressor \
     : (knob) == KNOB_ZPOOL    ? (zswap)->zpool      \
                               : (zswap)->huge_pages)

/* The same for any other parameter. */
#define ZSWAP_NUMBER(zswap, knob)                                                   \
    ((knob) == KNOB_ENABLED                    ? &(zswap)->enabled                  \
     : (knob) == KNOB_SWAPPINESS               ? &(zswap)->swappiness               \
     : (knob) == KNOB_PAGE_CLUSTER             ? &(zswap)->page_cluster             \
     : (knob) == KNOB_MAX_POOL_PERCENT         ? &(zswap)->max_pool_percent         \
     : (knob) == KNOB_ACCEPT_THRESHOLD_PERCENT ? &(zswap)->accept_threshold_percent \
                                               : &(zswap)->shrinker_enabled)

/* A parameter as it is written; "" if it is not known. */
static inline struct short_text parameter_text(const struct zswap_sample *zswap, enum knob knob) {
    struct short_text out = {""};

    if (knob_type(knob) == KNOB_TYPE_NAME)
        knob_copy(out.text, ZSWAP_NAME(zswap, knob));
    else if (known(*ZSWAP_NUMBER(zswap, knob)))
        out = knob_format_bytes(*ZSWAP_NUMBER(zswap, knob));
    return out;
}

static inline void parameter_set(struct zswap_sample *zswap, enum knob knob, const char *text) {
    if (knob_type(knob) == KNOB_TYPE_NAME)
        knob_copy(ZSWAP_NAME(zswap, knob), text);
    else
        *ZSWAP_NUMBER(zswap, knob) = *text ? knob_parse_bytes(text) : UNKNOWN;
}

/* From debugfs, so for root only. */
enum reject {
    REJECT_POOL_LIMIT, /* pool_limit_hit */
    REJECT_COMPRESS_POOR,
    REJECT_COMPRESS_FAIL,
    REJECT_ALLOC_FAIL,
    REJECT_KMEMCACHE_FAIL,
    REJECT_RECLAIM_FAIL,
    REJECT_COUNT,
};

struct memory_sample {
    uint64_t total_bytes;
    uint64_t free_bytes;
    uint64_t available_bytes;
    uint64_t anon_bytes; /* on the anon LRU lists, so with tmpfs */
    uint64_t file_bytes; /* on the file LRU lists */
    uint64_t swap_cached_bytes;
    uint64_t slab_reclaimable_bytes;
    uint64_t active_anon_bytes;   /* a part of anon_bytes */
    uint64_t inactive_file_bytes; /* a part of file_bytes */
    uint64_t mapped_file_bytes;   /* programs' code, and files and shared memory that they have mapped */
    uint64_t claimed_bytes;       /* the part of anon_bytes that programs have mapped, or that is tmpfs */
};

/* What a write to memory.reclaim can say beside the size. */
enum reclaim_support {
    RECLAIM_SIZE,
    RECLAIM_SWAPPINESS, /* a number, which is a preference */
    RECLAIM_ANON_ONLY,  /* "max" too */
};

/*
 * Since Linux 6.16, reclaim passes over a page that has left the pool but that no program has touched since.
 * No file shows that fault, so this goes by a feature that came with the same release.
 */
static inline bool pins_pages_from_pool(uint64_t reclaim_support) {
    return reclaim_support == RECLAIM_ANON_ONLY;
}

struct vm_sample {
    uint64_t mglru;           /* the multi-generational LRU is on */
    uint64_t reclaim_support; /* set by the daemon, since finding out takes root */
};

struct power_sample {
    uint64_t can_hibernate; /* the kernel offers it */
    uint64_t has_resume;    /* a device is set for the image */
    uint64_t slept_usec;    /* since boot; CLOCK_MONOTONIC leaves this out */
};

/* Set by the daemon, from systemd-oomd's settings. */
struct oomd_sample {
    uint64_t duration_usec; /* the shortest time at a pressure limit after which it kills */
    uint64_t swap_limit;    /* the use of swap at which it kills, in hundredths of a percent */
};

enum drain_kind {
    DRAIN_NONE,
    DRAIN_POOL,
    DRAIN_CGROUP,
    DRAIN_HIBERNATION,
};

/* Set by the daemon, for as long as a client wants it. */
struct drain_request {
    uint64_t kind;
    uint64_t serial; /* differs from one request to the next */
    uint64_t cgroup_id;
    uint64_t percent; /* of RAM, that may stay in the pool */
};

/* Set by the daemon: what its reclaims of cold memory have done so far. */
struct reclaimer_sample {
    uint64_t busy; /* with any request */
    uint64_t cold_pages;
    uint64_t cold_cpu_usec;
};

struct counter_sample {
    uint64_t zswap_in_pages;      /* zswpin */
    uint64_t zswap_out_pages;     /* zswpout */
    uint64_t written_back_pages;  /* zswpwb, or debugfs where that is missing */
    uint64_t disk_in_pages;       /* pswpin */
    uint64_t disk_out_pages;      /* pswpout, which includes writeback */
    uint64_t refault_anon_pages;  /* workingset_refault_anon */
    uint64_t refault_file_pages;  /* workingset_refault_file */
    uint64_t major_faults;        /* pgmajfault */
    uint64_t huge_out_pages;      /* thp_swpout, in huge pages */
    uint64_t readahead_pages;     /* swap_ra */
    uint64_t readahead_hit_pages; /* swap_ra_hit */
    uint64_t zero_in_pages;       /* swpin_zero */
    uint64_t zero_out_pages;      /* swpout_zero */
    uint64_t kswapd_pages;        /* pgscan_kswapd, which grows only while the machine is short of RAM */
    uint64_t oom_kills;
};

struct pressure_sample {
    uint64_t some_usec;
    uint64_t full_usec;
    uint64_t some_avg10; /* in hundredths of a percent */
    uint64_t full_avg10;
};

/* Sums over some block devices. */
struct disk_sample {
    uint64_t reads;
    uint64_t read_bytes;
    uint64_t read_usec; /* each request's time in flight, added up */
    uint64_t writes;
    uint64_t write_bytes;
    uint64_t write_usec;
    uint64_t busy_usec;
};

#define SWAP_DEVICES_MAX 32 /* the kernel's own limit is lower */

struct swap_device {
    char path[256];
    bool is_file;
    bool is_zram;
    int priority;
    uint64_t size_bytes;
    uint64_t used_bytes;
};

struct swap_sample {
    uint64_t total_bytes;
    uint64_t used_bytes; /* pages in zswap hold slots too */
    uint64_t zram_bytes; /* the part of total_bytes that is on zram */
    size_t n_devices;
    struct swap_device devices[SWAP_DEVICES_MAX];
};

#define HISTOGRAM_BUCKETS_MAX 40

/* counts[i] is the number of observations above bounds[i - 1] and at most bounds[i]; the last bound is
 * UNKNOWN. */
struct histogram {
    size_t n_buckets;
    uint64_t bounds[HISTOGRAM_BUCKETS_MAX];
    uint64_t counts[HISTOGRAM_BUCKETS_MAX];
    uint64_t sum;
};

static inline uint64_t histogram_count(const struct histogram *histogram) {
    uint64_t count = 0;

    for (size_t i = 0; i < histogram->n_buckets; i++)
        count += histogram->counts[i];
    return count;
}

/* Of the machine, or of one cgroup without its descendants. A histogram that is not known has no buckets. */
struct ages_sample {
    uint64_t cgroup_id;    /* its low 32 bits; 0 for the machine */
    uint64_t sample_pages; /* that each count stands for */
    uint64_t running_msec; /* of the module */
    struct histogram return_msec;
    struct histogram load_msec; /* the returns that the pool served */
    struct histogram pool_msec; /* what is in the pool now */
};

static inline bool ages_are_of(const struct ages_sample *ages, uint64_t cgroup_id) {
    return ages->cgroup_id != 0 && ages->cgroup_id == (uint32_t)cgroup_id;
}

/* From zswapmon, since it was loaded. Valid only if loaded is true. */
struct module_sample {
    bool loaded;
    uint64_t stored_pages;
    uint64_t rejected_pages;
    uint64_t rejected_large_pages; /* the part of rejected_pages that came in large folios */
    uint64_t loaded_pages;
    uint64_t disk_in_pages;
    uint64_t missed_probes;
    struct histogram store_nsec;
    struct histogram load_nsec;
    struct histogram compressed_bytes;
    struct histogram refault_age_bytes;   /* sampled swap-ins, by the pool size that would have served them */
    struct histogram refault_depth_bytes; /* the same, before compression; an older module has none */
    uint64_t lacking_probes;              /* ZSWAPMON_PROBE_* */
    struct ages_sample fullest;           /* the cgroup with most in the pool, while pages leave it */
};

#define NO_CGROUP SIZE_MAX

/* A memory.min or memory.low of "max". */
#define GUARANTEE_ALL (UNKNOWN - 1)

/* UNKNOWN is no limit. */
struct cap_sample {
    uint64_t bytes;
    uint64_t original_bytes; /* set by the daemon: what it would be without zswapd */
};

/* Figures include the cgroup's descendants, as the kernel's do. */
struct cgroup_sample {
    uint64_t id;        /* the directory's inode: a new cgroup of an old name has a new one */
    const char *path;   /* raw bytes, from the root, with no leading slash; the root itself is not listed */
    const char *name;   /* of its container or pod, as in host/containers.h; "" if it is none */
    size_t parent;      /* an earlier index, or NO_CGROUP */
    bool fleeting;      /* it is in a container that has not yet run for long */
    bool has_children;  /* that are listed */
    bool held;          /* set by the daemon: someone else chose its writeback, so hands off */
    uint64_t time_usec; /* when the figures were last known true; the same as last time if it was not read */

    uint64_t writeback;           /* its own file */
    uint64_t writeback_effective; /* with its ancestors', where the kernel inherits */
    size_t writeback_blocker;     /* the topmost cgroup whose 0 applies here, or NO_CGROUP */

    uint64_t memory_bytes;      /* memory.current, which includes its part of the pool */
    uint64_t memory_max_bytes;  /* the lower of memory.max and memory.high; UNKNOWN if there is no limit */
    uint64_t memory_hard_bytes; /* memory.max alone */
    uint64_t memory_min_bytes;
    uint64_t memory_low_bytes;
    uint64_t swap_max_bytes;
    struct cap_sample caps[CAP_COUNT];
    uint64_t held_caps;  /* set by the daemon: bit (1 << cap) means hands off */
    uint64_t oomd_limit; /* set by the daemon: the full_avg10 at which systemd-oomd kills below it */

    uint64_t anon_bytes; /* as in struct memory_sample */
    uint64_t file_bytes;
    uint64_t slab_reclaimable_bytes;
    uint64_t claimed_bytes;     /* anon and shmem: pages that were read ahead count only once they are used */
    uint64_t huge_bytes;        /* anonymous and shared memory in huge pages */
    uint64_t swap_bytes;        /* memory.swap.current: in the pool and on disk */
    uint64_t swap_cached_bytes; /* the part of it that is in RAM too */
    uint64_t zero_bytes;        /* the part that was all zeros, and is kept nowhere */
    uint64_t pool_bytes;
    uint64_t stored_bytes;
    uint64_t zswap_in_pages;
    uint64_t zswap_out_pages;
    uint64_t written_back_pages;
    uint64_t disk_in_pages; /* pswpin, or from zswapmon */
    uint64_t refault_anon_pages;
    uint64_t refault_file_pages;
    uint64_t stalled_anon_pages; /* workingset_restore_anon: the swap-ins that PSI counts */
    uint64_t zero_in_pages;
    uint64_t zero_out_pages;
    uint64_t scanned_pages;   /* pgscan */
    uint64_t reclaimed_pages; /* pgsteal */
    uint64_t rejected_pages;  /* from zswapmon */
    struct pressure_sample pressure;
    uint64_t cpu_usec;      /* that its tasks have run */
    uint64_t cpu_read_usec; /* when that was read; a cgroup whose memory is quiet may still be at work */
};

enum cgroup_support {
    CGROUP_NONE,          /* no memory controller */
    CGROUP_V1,            /* the memory controller is on cgroup v1 */
    CGROUP_NO_WRITEBACK,  /* v2, without memory.zswap.writeback */
    CGROUP_OWN_WRITEBACK, /* a child copies the value when it is made, and is on its own after that */
    CGROUP_INHERITED_WRITEBACK,
};

struct sample {
    uint64_t time_usec; /* CLOCK_MONOTONIC */
    uint64_t page_bytes;
    uint64_t n_cpus;
    uint64_t kernel_cpu_usec;  /* all CPUs' system time */
    uint64_t boot_disabled;    /* the kernel command line turns zswap off */
    uint64_t boot_compressor;  /* it names a compressor; the daemon also counts a file in /etc that does */
    uint64_t takes_huge_pages; /* zswap does */
    uint64_t swaps_huge_pages; /* some swap device takes them whole */
    uint64_t swap_spins; /* every swap device says that it is a hard disk, as many virtual ones do too */
    uint64_t huge_pages_chosen; /* set by the daemon: their mode is the administrator's choice */
    uint64_t zpool_chosen, swappiness_chosen; /* the same for those two */
    uint64_t held_knobs;                      /* set by the daemon: bit (1 << knob) means hands off */
    uint64_t changed_knobs;    /* the same way: zswapd has changed it, maybe in an earlier run */
    uint64_t own_pool_percent; /* set by the daemon: what max_pool_percent would be without zswapd */
    bool unguarded;            /* set by the daemon: no keeper would outlive it, so writeback must stay on */
    bool glance;        /* set by the daemon: taken only because cgroups changed, so too soon for rates */
    uint64_t restoring; /* set by the daemon: its helper is bringing pages back */
    struct drain_request drain;
    struct reclaimer_sample reclaimer;
    struct oomd_sample oomd;

    struct vm_sample vm;
    struct power_sample power;
    struct zswap_sample zswap;
    uint64_t rejects[REJECT_COUNT];
    struct memory_sample memory;
    struct swap_sample swap;
    struct counter_sample counters;
    struct pressure_sample pressure;
    struct disk_sample swap_disks; /* the devices that hold swap */
    struct disk_sample all_disks;  /* whole physical disks */
    struct module_sample module;

    enum cgroup_support cgroup_support;
    bool cgroups_truncated; /* there are more than the sampler follows */
    size_t n_cgroups;
    struct cgroup_sample *cgroups; /* parents first; they belong to whoever filled the sample */
};

/* A sample in which nothing is known. */
static inline void sample_clear(struct sample *sample) {
    __builtin_memset(sample, 0xff, sizeof(*sample));
    sample->held_knobs = sample->changed_knobs = 0;
    sample->glance = sample->unguarded = false;
    sample->drain = (struct drain_request){0};
    sample->zswap.compressor[0] = sample->zswap.zpool[0] = sample->zswap.huge_pages[0] = '\0';
    sample->swap.n_devices = 0;
    sample->module = (struct module_sample){0};
    sample->cgroup_support = CGROUP_NONE;
    sample->cgroups_truncated = false;
    sample->n_cgroups = 0;
    sample->cgroups = NULL;
}

static inline bool sample_holds(const struct sample *sample, enum knob knob) {
    return sample->held_knobs >> knob & 1;
}

static inline bool sample_has_changed(const struct sample *sample, enum knob knob) {
    return sample->changed_knobs >> knob & 1;
}

/* A cgroup of which nothing is known. */
static inline void cgroup_sample_clear(struct cgroup_sample *cgroup) {
    __builtin_memset(cgroup, 0xff, sizeof(*cgroup));
    cgroup->path = cgroup->name = "";
    cgroup->has_children = cgroup->held = cgroup->fleeting = false;
    cgroup->held_caps = 0;
}

/* The share of its memory limit that a cgroup uses; 0 if it has none. */
static inline double cgroup_fullness(const struct cgroup_sample *c) {
    return known(c->memory_max_bytes) ? (double)or_zero(c->memory_bytes) / (double)MAX(c->memory_max_bytes, 1)
                                      : 0;
}

/* Reclaim keeps a cgroup a little under its limit, so from this fullness on it counts as at the limit. */
#define AT_LIMIT 0.9

/* Under reclaim the kernel keeps under a tenth of RAM free. With this much, nobody is short of it. */
#define FREE_ENOUGH_SHARE 0.15

/* How much may be brought back from swap into RAM, or into a cgroup's limit. It is negative past the margin.
 */
static inline double room_to_restore(uint64_t size_bytes, uint64_t free_bytes) {
    return (double)or_zero(free_bytes) - FREE_ENOUGH_SHARE * (double)or_zero(size_bytes);
}

/* The same under the limit of one cgroup; HUGE_VAL if it has none. */
static inline double cgroup_own_room_to_restore(const struct cgroup_sample *c) {
    if (!known(c->memory_max_bytes))
        return HUGE_VAL;
    return room_to_restore(c->memory_max_bytes, c->memory_max_bytes) - (double)or_zero(c->memory_bytes);
}

/* The lower of memory.swap.max and the administrator's memory.swap.high. */
static inline uint64_t cgroup_swap_limit(const struct cgroup_sample *c) {
    return MIN(c->swap_max_bytes, c->caps[CAP_SWAP_HIGH].original_bytes);
}

/* What a person would call it. */
static inline const char *cgroup_title(const struct cgroup_sample *cgroup) {
    return *cgroup->name ? cgroup->name : cgroup->path;
}

/* Whether the machine was suspended or hibernated between two samples, so that no rate can be worked out. */
static inline bool slept_between(uint64_t earlier_slept_usec, uint64_t slept_usec) {
    /* The figure is the difference of two clocks, which are not read at one instant. */
    return or_zero(difference(slept_usec, earlier_slept_usec)) > 100 * USEC_PER_MSEC;
}

/* What is in the pool or on disk, and not back in RAM. */
static inline uint64_t sample_swapped_bytes(const struct sample *s) {
    return difference(s->swap.used_bytes, or_zero(s->memory.swap_cached_bytes));
}

static inline uint64_t cgroup_swapped_bytes(const struct cgroup_sample *c) {
    return difference(c->swap_bytes, or_zero(c->swap_cached_bytes));
}

/* What a cgroup has in swap, in neither the pool nor RAM: on disk, or pages of zeros. */
static inline uint64_t cgroup_away_bytes(const struct cgroup_sample *c) {
    return difference(difference(c->swap_bytes, c->stored_bytes), or_zero(c->swap_cached_bytes));
}

/*
 * How much of what is in neither the pool nor RAM is pages of zeros. The kernel counts those going out and
 * coming back, but not being freed; and no more can be on disk than the machine has ever written.
 */
static inline uint64_t zero_bytes_of(const struct sample *s, uint64_t away_bytes, uint64_t counted_bytes) {
    uint64_t unwritten_bytes =
        difference(away_bytes, known_product(s->counters.disk_out_pages, s->page_bytes));

    return MIN(or_zero(away_bytes), MAX(or_zero(counted_bytes), or_zero(unwritten_bytes)));
}

/* However well pages compress, zbud puts no more than two in one. */
static inline double sample_most_ratio(const struct sample *s) {
    return streq(s->zswap.zpool, "zbud") ? 2 : HUGE_VAL;
}

/* The size at which the pool closes. */
static inline uint64_t sample_limit_bytes(const struct sample *s) {
    if (!known(s->memory.total_bytes) || !known(s->zswap.max_pool_percent) || !known(s->page_bytes) ||
        !s->page_bytes)
        return UNKNOWN;
    return s->memory.total_bytes / s->page_bytes * s->zswap.max_pool_percent / 100 * s->page_bytes;
}

/* The size at which a closed pool opens again. */
static inline uint64_t sample_resume_bytes(const struct sample *s) {
    uint64_t limit_bytes = sample_limit_bytes(s);

    if (!known(limit_bytes) || !known(s->zswap.accept_threshold_percent))
        return UNKNOWN;
    return limit_bytes / s->page_bytes * s->zswap.accept_threshold_percent / 100 * s->page_bytes;
}

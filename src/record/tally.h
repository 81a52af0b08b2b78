/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* What happened in some stretch of time. Two tallies add up to the tally of both stretches. */

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum figure {
    /* These are sums, and those up to FIGURE_MOVED are counted only during a shortage. */
    FIGURE_LOST,      /* seconds that programs waited for memory */
    FIGURE_LOST_FILE, /* the part of those that went on reading files again */
    FIGURE_LIMITED,   /* the part that more RAM would not have saved, since a limit was the cause */
    FIGURE_KILLS,     /* by the kernel */
    FIGURE_MOVED,     /* bytes that were swapped out */
    FIGURE_WRITTEN,   /* bytes that went to swap on disk */
    FIGURE_UNWRITTEN, /* bytes that went into the pool, less those that went on from there to disk */
    FIGURE_DROPPED,   /* bytes of page cache that were dropped, and not read again */
    FIGURE_AVOIDED,   /* seconds that the disk would have taken for pages from the pool, and for restored ones
                       */
    FIGURE_UNPRICED,  /* the part of those for which the disk's price was not yet measured */
    FIGURE_SPENT,     /* seconds that went on compressing and decompressing */

    /* These are peaks, in bytes, and NAN where nothing was seen. */
    FIGURE_NEEDED, /* RAM with which there would have been no shortage */
    FIGURE_USED,   /* RAM that was not free, or on the classic LRU not idle page cache either */
    FIGURE_HELD,   /* RAM that was neither free nor inactive page cache */
    FIGURE_SAVED,  /* by the pool */
    FIGURE_COUNT,
};

#define FIRST_PEAK FIGURE_NEEDED

/* What zswapd did. */
enum deed {
    DEED_SPLIT,
    DEED_GREW,
    DEED_COMPRESSOR,
    DEED_EVICTED,
    DEED_FLUSHED,
    DEED_SHIELDED,
    DEED_CAPPED,
    DEED_RESTORED,
    DEED_COUNT,
};

#define PARTY_TEXT_SIZE 256

/* A cgroup, and the seconds that it waited or the bytes by which it grew. */
struct party {
    char path[PARTY_TEXT_SIZE]; /* raw, and cut short if need be; "" if the place is free */
    char name[PARTY_TEXT_SIZE]; /* of its container; "" if it is none */
    double amount;
    bool limited; /* it was at a memory limit */
};

#define CAUSES_MAX 3
#define WAITERS_KEPT 8

/* The part of a tally that the findings and the metrics go by. Times are seconds on CLOCK_BOOTTIME. */
struct totals {
    double start, end;
    double figures[FIGURE_COUNT];
    struct party slowest; /* the service that waited longest for swap on disk */
};

struct tally {
    struct totals totals;

    /* NAN without a shortage. One that began before this stretch keeps its own start. */
    double short_start, short_end;
    unsigned deeds;                  /* has bit (1 << deed) */
    struct party causes[CAUSES_MAX]; /* the largest comes first, here and in the next */
    struct party waiters[WAITERS_KEPT];
};

void totals_init(struct totals *totals, double time);
void totals_add(struct totals *totals, const struct totals *more);

void tally_init(struct tally *tally, double time);
void tally_add(struct tally *tally, const struct tally *more);

bool tally_has_shortage(const struct tally *tally);
void tally_forget_shortage(struct tally *tally);

/* A cause keeps its largest growth, and a waiter's seconds add up. A newcomer must beat the last one. */
void tally_note_cause(struct tally *tally, const struct party *cause);
void tally_note_waiter(struct tally *tally, const struct party *waiter);

/* There is one place, which another service takes only with more seconds at once. */
void totals_note_slow(struct totals *totals, const struct party *service);

static inline const char *party_title(const struct party *party) {
    return *party->name ? party->name : party->path;
}

/* These are the names in the record and in JSON, and a deed also has a clause for people. */
const char *figure_name(enum figure figure);
const char *deed_name(enum deed deed);
const char *deed_text(enum deed deed);

/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "record/outlook.h"

#include "policy/tuning.h"

/* The kernel keeps some RAM free, and samples miss short peaks. So a need is taken to be this much larger. */
#define NEED_MARGIN 1.25

/* So much of RAM is never called spare, for the same reasons. */
#define SPARE_MARGIN_SHARE 0.1

/* A shortage that swapped out less than this share of RAM, and waited for files, was one of page cache alone.
 */
#define LITTLE_MOVED_SHARE 0.1

/* Estimates are rounded to a multiple of a power of two that is at most this share of them. */
#define ROUNDING_SHARE (1.0 / 8)

static uint64_t rounded(double bytes, bool up) {
    uint64_t step = MIB, whole = (uint64_t)CLAMP(bytes, 0, (double)(INT64_MAX / 2));

    while ((double)(2 * step) <= ROUNDING_SHARE * (double)whole)
        step *= 2;
    return (whole + (up ? step - 1 : 0)) / step * step;
}

static bool waits_for_files(const double *figures) {
    return figures[FIGURE_LOST] >= TOLD_SECONDS && figures[FIGURE_LOST_FILE] > MOST * figures[FIGURE_LOST];
}

/* zswap changes the size of the page cache, and no counter tells what another size would have cost. */
static double saved_seconds(const double *figures) {
    if (waits_for_files(figures) || figures[FIGURE_UNPRICED] > MOST * figures[FIGURE_AVOIDED])
        return NAN;
    return figures[FIGURE_AVOIDED] - figures[FIGURE_SPENT];
}

/* Where files alone do not fit, the kernel does not say how large they are. */
static uint64_t short_bytes(const double *figures, double ram_bytes) {
    if (figures[FIGURE_LOST] - figures[FIGURE_LIMITED] <
        MAX(TOLD_SECONDS, (1 - NEARLY_ALL) * figures[FIGURE_LOST]))
        return 0;
    if (isnan(figures[FIGURE_NEEDED]) ||
        (waits_for_files(figures) && figures[FIGURE_MOVED] < LITTLE_MOVED_SHARE * ram_bytes))
        return UNKNOWN;
    return rounded(NEED_MARGIN * (figures[FIGURE_NEEDED] - ram_bytes), true);
}

/* With MGLRU, inactive page cache may be in use. Only what was dropped and stayed away is known not to be. */
static uint64_t spare_bytes(const struct totals *totals, double ram_bytes) {
    const double *figures = totals->figures;
    double used_bytes = MAX(figures[FIGURE_HELD], figures[FIGURE_USED] - figures[FIGURE_DROPPED]);

    if (isnan(used_bytes) || !(totals->end - totals->start >= USE_SECONDS))
        return UNKNOWN;
    if (figures[FIGURE_NEEDED] > used_bytes)
        used_bytes = figures[FIGURE_NEEDED];
    return rounded((1 - SPARE_MARGIN_SHARE) * ram_bytes - used_bytes, false);
}

static double losing_share(const struct tally *latest, const struct sample *sample) {
    double share = (double)or_zero(sample->pressure.full_avg10) / 10000;

    if (!latest || !(sample_boot_seconds(sample) - latest->short_end < LINGER_SECONDS))
        return share;

    double seconds = latest->short_end - MAX(latest->short_start, latest->totals.start);
    return CLAMP(latest->totals.figures[FIGURE_LOST] / MAX(seconds, ASLEEP_SECONDS), share, 1);
}

struct outlook outlook_of(const struct totals *totals, const struct tally *latest,
                          const struct sample *sample) {
    double ram_bytes = (double)or_zero(sample->memory.total_bytes);
    bool seen = !isnan(totals->end);
    struct outlook outlook = {
        .lost_seconds = seen ? totals->figures[FIGURE_LOST] : NAN,
        .limited_seconds = seen ? totals->figures[FIGURE_LIMITED] : NAN,
        .losing_share = losing_share(latest, sample),
        .saved_seconds = seen ? saved_seconds(totals->figures) : NAN,
        .short_bytes = seen ? short_bytes(totals->figures, ram_bytes) : UNKNOWN,
        .slowest = totals->slowest,
    };

    outlook.spare_bytes = outlook.short_bytes == 0 || !seen ? spare_bytes(totals, ram_bytes) : 0;
    return outlook;
}

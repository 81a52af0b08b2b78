/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "work.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <systemd/sd-daemon.h>

#include "base/log.h"
#include "base/units.h"

#define NSEC_PER_USEC UINT64_C(1000)
#define NSEC_PER_SEC (USEC_PER_SEC * NSEC_PER_USEC)
#define POLL_USEC (100 * USEC_PER_MSEC)
/* A signal that comes just before a sleep is seen only after it. */
#define SLEEP_MAX_USEC (2 * USEC_PER_SEC)
#define NOPS_PER_ROUND 500

struct progress {
    struct meter meter;
    uint64_t start_nsec, elapsed_nsec, shown_seconds;
};

static uint64_t now_nsec(void) {
    struct timespec now;

    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * NSEC_PER_SEC + (uint64_t)now.tv_nsec;
}

static uint64_t usec_left(const struct work *work, const struct phase *phase,
                          const struct progress *progress) {
    uint64_t left = UINT64_MAX;

    if (phase->time_usec)
        left = difference(phase->time_usec, progress->elapsed_nsec / NSEC_PER_USEC);
    if (phase->until_usec) {
        uint64_t now = (progress->start_nsec + progress->elapsed_nsec) / NSEC_PER_USEC;

        left = MIN(left, difference(work->epoch_usec + phase->until_usec, now));
    }
    return left;
}

static bool is_over(const struct work *work, const struct phase *phase, const struct progress *progress) {
    return work->end_phase || usec_left(work, phase, progress) == 0 ||
           (phase->ops && progress->meter.whole.ops >= phase->ops);
}

static void pause_for(struct progress *progress, uint64_t usec) {
    usleep((useconds_t)usec);
    progress->elapsed_nsec = now_nsec() - progress->start_nsec;
}

static void show(const struct phase *phase, struct progress *progress) {
    for (; progress->shown_seconds < progress->elapsed_nsec / NSEC_PER_SEC; progress->shown_seconds++)
        fprintf(stderr, "%s %" PRIu64 " s: %" PRIu64 " ops/s\n", phase->name, progress->shown_seconds + 1,
                meter_ops_in(&progress->meter, progress->shown_seconds));
}

/* Spins, and returns the time at which it stopped. */
static uint64_t compute_for(uint64_t usec) {
    uint64_t now = now_nsec(), end = now + usec * NSEC_PER_USEC;

    while (now < end)
        now = now_nsec();
    return now;
}

/* A clock that counts instructions charges for these, yet the emulator translates them to nothing. */
static void execute_nops(uint64_t count) {
    for (uint64_t done = 0; done < count; done += NOPS_PER_ROUND)
        __asm__ volatile(".rept %c0\n nop\n .endr" : : "i"(NOPS_PER_ROUND));
}

static int operate(struct work *work, const struct phase *phase, uint64_t index) {
    if (phase->kind == PHASE_FILL)
        return pages_fill(&work->pages, index, (unsigned)phase->random_percent);

    int r = pages_read(&work->pages, index);
    if (r == 0 && phase->kind == PHASE_RUN && work->pages.memory &&
        next_random(&work->random_state) % 100 < phase->write_percent)
        pages_dirty(&work->pages, index);
    return r;
}

static uint64_t pick_page(struct work *work, const struct phase *phase, uint64_t count, uint64_t done) {
    if (phase->kind != PHASE_RUN)
        return done;

    uint64_t warm = phase->warm_bytes / PAGE_BYTES, random = next_random(&work->random_state);
    if (warm > 0 && phase->warm_every > 0 && done % phase->warm_every == 0)
        return count + random % warm;
    /* Each doubling of the place gets the same share. */
    if (phase->skewed)
        count = MAX(count >> next_random(&work->random_state) % (uint64_t)(64 - __builtin_clzll(count)), 1);
    return random % count;
}

static int visit_pages(struct work *work, const struct phase *phase, struct progress *progress) {
    uint64_t first = phase->from_bytes / PAGE_BYTES, done = 0;

    if (first >= work->pages.count)
        return log_error_errno(EINVAL, "%s: from= lies beyond the end of the set.", phase->name);
    uint64_t count = work->pages.count - first;
    if (phase->hot_bytes)
        count = CLAMP(phase->hot_bytes / PAGE_BYTES, 1, count);
    if (first + count + phase->warm_bytes / PAGE_BYTES > work->pages.count)
        return log_error_errno(EINVAL, "%s: warm= lies beyond the end of the set; lower it, or hot=.",
                               phase->name);

    while (!is_over(work, phase, progress) && (phase->kind == PHASE_RUN || done < count)) {
        if (phase->rate && done > progress->elapsed_nsec / NSEC_PER_USEC * phase->rate / USEC_PER_SEC) {
            pause_for(progress, MAX(10 * USEC_PER_MSEC, USEC_PER_SEC / phase->rate));
            continue;
        }

        uint64_t index = first + pick_page(work, phase, count, done);
        int r = operate(work, phase, index);
        if (r == -EILSEQ)
            return log_error_errno(r, "%s: page %" PRIu64 " is corrupt, or was never filled.", phase->name,
                                   index);
        if (r < 0)
            return log_error_errno(r, "%s: page %" PRIu64 ": %m", phase->name, index);

        execute_nops(phase->nops);
        uint64_t elapsed_nsec = compute_for(phase->work_usec) - progress->start_nsec;
        meter_add(&progress->meter, elapsed_nsec, elapsed_nsec - progress->elapsed_nsec);
        progress->elapsed_nsec = elapsed_nsec;
        done++;
        if (!work->quiet)
            show(phase, progress);
    }
    return 0;
}

static int idle(const struct work *work, const struct phase *phase, struct progress *progress) {
    while (!phase->file || access(phase->file, F_OK) < 0) {
        if (!is_over(work, phase, progress))
            pause_for(progress,
                      MIN(usec_left(work, phase, progress), phase->file ? POLL_USEC : SLEEP_MAX_USEC));
        else if (phase->kind == PHASE_WAIT && !work->end_phase)
            return log_error_errno(ETIMEDOUT, "%s did not appear in time.", phase->file);
        else
            break;
    }
    return 0;
}

static int mark(const char *path) {
    _cleanup_close_ int fd = open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0644);

    return fd < 0 ? log_error_errno(errno, "Cannot create %s: %m", path) : 0;
}

static int dispatch(struct work *work, const struct phase *phase, struct progress *progress) {
    switch (phase->kind) {
    case PHASE_SLEEP:
    case PHASE_WAIT:
        return idle(work, phase, progress);
    case PHASE_MARK:
        return mark(phase->file);
    case PHASE_READY:
        if (sd_notify(false, "READY=1") <= 0)
            return log_error_errno(ENOTCONN, "'ready' needs a unit of Type=notify.");
        return 0;
    case PHASE_FREE:
        if (pages_free(&work->pages) < 0)
            return log_error_errno(EINVAL, "'free' needs a set in memory, not in a file or a server.");
        return 0;
    default:
        return visit_pages(work, phase, progress);
    }
}

int work_phase(struct work *work, const struct phase *phase, FILE *out) {
    _cleanup_free_ struct progress *progress = calloc(1, sizeof(*progress));
    if (!progress)
        return log_error_errno(ENOMEM, "Out of memory.");

    progress->start_nsec = now_nsec();
    int r = dispatch(work, phase, progress);
    if (phase->kind == PHASE_RUN) {
        histogram_add(&work->runs, &progress->meter.whole);
        work->runs_nsec += progress->elapsed_nsec;
    }

    fprintf(out, "{\"name\":\"%s\",\"kind\":\"%s\",\"start_seconds\":%.3f,", phase->name,
            phase_kind_name(phase->kind), (double)progress->start_nsec / NSEC_PER_SEC);
    meter_print(&progress->meter, progress->elapsed_nsec, out);
    fputc('}', out);
    return r;
}

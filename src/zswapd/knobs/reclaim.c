/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapd/knobs/reclaim.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdatomic.h>
#include <sys/resource.h>

#include "base/file.h"
#include "base/log.h"
#include "zswapd/support/worker.h"

/*
 * One large write fills RAM with written-back swap cache faster than it frees it; steps of this size do not.
 * The kernel frees a whole batch whatever is asked, so with large pages a step is that.
 */
#define STEP_BYTES (256 * KIB)
#define BATCH_PAGES 32

/* A request is given up after this long, because the policy has newer figures by then. */
#define REQUEST_USEC (2 * USEC_PER_SEC)

/* A step can free a huge page beyond what was asked. */
#define GUARANTEE_MARGIN_BYTES (2 * MIB)

#define RECLAIM_NICE 5

struct reclaimer {
    struct worker *worker;
    int dir_fd, fd;
    uint64_t bytes, step_bytes;
    const char *arguments;
    enum job_kind kind;
    atomic_bool stopping;
    atomic_size_t freed_kib;
    _Atomic uint64_t cold_bytes, cold_cpu_usec;
};

static int reclaim_step(struct reclaimer *reclaimer, int fd) {
    char text[64];

    snprintf(text, sizeof(text), "%" PRIu64 "%s", reclaimer->step_bytes, reclaimer->arguments);
    uint64_t cpu_usec = now_usec(CLOCK_THREAD_CPUTIME_ID);
    int r = write_all(fd, text, strlen(text));
    if (r == 0 && reclaimer->kind == JOB_COLD) {
        reclaimer->cold_cpu_usec += now_usec(CLOCK_THREAD_CPUTIME_ID) - cpu_usec;
        reclaimer->cold_bytes += reclaimer->step_bytes;
    }
    if (r == 0) {
        reclaimer->bytes -= reclaimer->step_bytes;
        reclaimer->freed_kib += (size_t)(reclaimer->step_bytes / KIB);
    }

    /* EAGAIN only says that the kernel freed less than it was asked to, and it does not count the pool. */
    if (r < 0 && r != -EAGAIN)
        log_full(LOG_DEBUG, r, NULL, "Cannot reclaim: %m.");
    return r == -EAGAIN && reclaimer->kind == JOB_FLUSH ? 0 : r;
}

static void reclaim(void *userdata) {
    struct reclaimer *reclaimer = userdata;
    _cleanup_close_ int fd = TAKE_FD(reclaimer->fd), dir_fd = TAKE_FD(reclaimer->dir_fd);
    uint64_t until_usec = now_usec(CLOCK_MONOTONIC) + REQUEST_USEC, spare_bytes = 0;

    /* For this thread alone. At the loop's priority, writeback would take the CPU from the load. */
    setpriority(PRIO_PROCESS, 0, RECLAIM_NICE);
    while (reclaimer->bytes >= reclaimer->step_bytes && !reclaimer->stopping &&
           now_usec(CLOCK_MONOTONIC) < until_usec) {
        /* The kernel reclaims too meanwhile, so the policy's figure does not hold for long. */
        if (known(spare_bytes))
            spare_bytes = cgroup_unguaranteed_bytes(dir_fd);
        if (spare_bytes < reclaimer->step_bytes + GUARANTEE_MARGIN_BYTES || reclaim_step(reclaimer, fd) < 0)
            return;
    }
}

int reclaimer_new(struct reclaimer **ret) {
    _cleanup_free_ struct reclaimer *reclaimer = calloc(1, sizeof(*reclaimer));
    int r = reclaimer ? worker_new("zswap-reclaim", reclaim, reclaimer, &reclaimer->worker) : -ENOMEM;

    if (r < 0)
        return r;
    *ret = TAKE_PTR(reclaimer);
    return 0;
}

void reclaimer_free(struct reclaimer *reclaimer) {
    if (!reclaimer)
        return;
    reclaimer->stopping = true;
    if (worker_free(reclaimer->worker, 100 * USEC_PER_MSEC))
        free(reclaimer);
}

static const char *arguments_for(uint64_t support, enum job_kind kind) {
    if (support == RECLAIM_SIZE)
        return "";
    if (kind == JOB_FLUSH)
        return " swappiness=0";
    return support == RECLAIM_ANON_ONLY ? " swappiness=max" : " swappiness=200";
}

int reclaimer_request(struct reclaimer *reclaimer, struct host *host, const struct sample *sample,
                      const struct decision *decision) {
    const struct cgroup_sample *cgroup = decision_cgroup(decision, sample);

    if (worker_busy(reclaimer->worker))
        return -EBUSY;

    _cleanup_close_ int dir_fd =
        host_open_cgroup(host, cgroup ? cgroup->path : "", cgroup ? cgroup->id : UNKNOWN);
    if (dir_fd < 0)
        return dir_fd;

    _cleanup_close_ int fd = openat(dir_fd, "memory.reclaim", O_WRONLY | O_CLOEXEC | O_NOFOLLOW);
    if (fd < 0)
        return -errno;

    reclaimer->dir_fd = dir_fd;
    reclaimer->fd = fd;
    reclaimer->bytes = knob_parse_bytes(decision->to);
    reclaimer->step_bytes = MAX(STEP_BYTES, BATCH_PAGES * sample->page_bytes);
    reclaimer->arguments = arguments_for(sample->vm.reclaim_support, decision->job);
    reclaimer->kind = decision->job;
    reclaimer->stopping = false;

    int r = worker_kick(reclaimer->worker);
    if (r == 0)
        dir_fd = fd = -1;
    return r;
}

bool reclaimer_busy(struct reclaimer *reclaimer) {
    return worker_busy(reclaimer->worker);
}

void reclaimer_mark(struct reclaimer *reclaimer, struct sample *sample) {
    sample->reclaimer = (struct reclaimer_sample){
        .busy = reclaimer_busy(reclaimer),
        .cold_pages = reclaimer->cold_bytes / sample->page_bytes,
        .cold_cpu_usec = reclaimer->cold_cpu_usec,
    };
}

void reclaimer_end_flush(struct reclaimer *reclaimer) {
    if (reclaimer->kind == JOB_FLUSH)
        reclaimer->stopping = true;
}

uint64_t reclaimer_take_bytes(struct reclaimer *reclaimer) {
    return atomic_exchange(&reclaimer->freed_kib, 0) * KIB;
}

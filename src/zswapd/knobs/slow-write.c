/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapd/knobs/slow-write.h"

#include <errno.h>

#include "zswapd/support/worker.h"

/* Time for the thread to get its value in, so that a margin stands before the shield that needs it. */
#define START_USEC (20 * USEC_PER_MSEC)

struct slow_write {
    struct worker *worker;
    struct host *host;
    uint64_t id;
    enum knob knob;
    char value[KNOB_VALUE_SIZE];
    int dir_fd, result;
};

static void write_slowly(void *userdata) {
    struct slow_write *slow = userdata;
    _cleanup_close_ int dir_fd = TAKE_FD(slow->dir_fd);

    slow->result = slow->id == MACHINE_ID ? host_write_parameter(slow->host, slow->knob, slow->value)
                                          : cgroup_write_knob(dir_fd, slow->knob, slow->value);
}

int slow_write_new(struct host *host, struct slow_write **ret) {
    _cleanup_free_ struct slow_write *slow = calloc(1, sizeof(*slow));
    int r = slow ? worker_new("zswap-write", write_slowly, slow, &slow->worker) : -ENOMEM;

    if (r < 0)
        return r;
    slow->host = host;
    *ret = TAKE_PTR(slow);
    return 0;
}

void slow_write_free(struct slow_write *slow) {
    if (slow && worker_free(slow->worker, USEC_PER_SEC))
        free(slow);
}

bool is_slow_write(const struct record *record) {
    if (record->knob == KNOB_MEMORY_HIGH)
        return knob_parse_bytes(record->value) < knob_parse_bytes(record->previous);
    return record->knob == KNOB_COMPRESSOR || record->knob == KNOB_ZPOOL;
}

int slow_write_start(struct slow_write *slow, const struct record *record) {
    _cleanup_close_ int dir_fd = -1;

    if (worker_busy(slow->worker))
        return -ESTALE;
    if (record->id != MACHINE_ID && (dir_fd = host_open_cgroup(slow->host, record->path, record->id)) < 0)
        return dir_fd;
    slow->dir_fd = dir_fd;
    slow->id = record->id;
    slow->knob = record->knob;
    knob_copy(slow->value, record->value);

    int r = worker_kick(slow->worker);
    if (r < 0)
        return r;
    dir_fd = -1;
    return slow_write_result(slow, START_USEC);
}

int slow_write_result(struct slow_write *slow, uint64_t timeout_usec) {
    return worker_wait(slow->worker, timeout_usec) ? slow->result : -EINPROGRESS;
}

bool slow_write_has(struct slow_write *slow, const struct record *record) {
    return slow->id == record->id && slow->knob == record->knob && worker_busy(slow->worker);
}

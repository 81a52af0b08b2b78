/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapd/support/byte-queue.h"

#include <errno.h>
#include <pthread.h>

#include "base/macro.h"
#include "zswapd/support/worker.h"

/* Two buffers rather than a ring, so that only as many pages are ever touched as one burst needs. */
struct byte_queue {
    struct worker *worker;
    byte_queue_reader_t reader;
    void *userdata;
    pthread_mutex_t lock;
    size_t capacity, used;
    char *filling, *draining;
    char buffers[];
};

static void drain(void *userdata) {
    struct byte_queue *queue = userdata;

    pthread_mutex_lock(&queue->lock);
    char *data = queue->filling;
    size_t size = TAKE(queue->used, 0);
    queue->filling = queue->draining;
    queue->draining = data;
    pthread_mutex_unlock(&queue->lock);

    if (size > 0)
        queue->reader(queue->userdata, data, size);
}

int byte_queue_new(const char *name, size_t capacity, byte_queue_reader_t reader, void *userdata,
                   struct byte_queue **ret) {
    _cleanup_free_ struct byte_queue *queue = malloc(sizeof(*queue) + 2 * capacity);

    if (!queue)
        return -ENOMEM;
    *queue = (struct byte_queue){
        .reader = reader,
        .userdata = userdata,
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .capacity = capacity,
        .filling = queue->buffers,
        .draining = queue->buffers + capacity,
    };

    int r = worker_new(name, drain, queue, &queue->worker);
    if (r < 0)
        return r;
    *ret = TAKE_PTR(queue);
    return 0;
}

int byte_queue_add(struct byte_queue *queue, const void *data, size_t size) {
    pthread_mutex_lock(&queue->lock);
    bool fits = size <= queue->capacity - queue->used;
    if (fits) {
        memcpy(queue->filling + queue->used, data, size);
        queue->used += size;
    }
    pthread_mutex_unlock(&queue->lock);

    /* If the thread cannot start now, the record waits for the next kick. */
    worker_kick(queue->worker);
    return fits ? 0 : -ENOBUFS;
}

bool byte_queue_free(struct byte_queue *queue, uint64_t timeout_usec) {
    if (queue && !worker_free(queue->worker, timeout_usec))
        return false;
    free(queue);
    return true;
}

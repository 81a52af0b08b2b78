/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapd/support/worker.h"

#include <errno.h>
#include <pthread.h>

#include "base/macro.h"
#include "base/units.h"

/* Only the pages that a job touches take memory. */
#define STACK_BYTES (512 * KIB)

struct worker {
    const char *name;
    void (*job)(void *userdata);
    void *userdata;
    pthread_t thread;
    pthread_mutex_t lock; /* never held while the job runs */
    pthread_cond_t changed;
    bool started, kicked, running, quit;
};

int worker_new(const char *name, void (*job)(void *userdata), void *userdata, struct worker **ret) {
    struct worker *worker = malloc(sizeof(*worker));

    if (!worker)
        return -ENOMEM;
    *worker = (struct worker){
        .name = name,
        .job = job,
        .userdata = userdata,
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .changed = PTHREAD_COND_INITIALIZER,
    };
    *ret = worker;
    return 0;
}

static void *serve(void *userdata) {
    struct worker *worker = userdata;

    pthread_setname_np(pthread_self(), worker->name);
    pthread_mutex_lock(&worker->lock);
    while (!worker->quit) {
        if (!worker->kicked) {
            pthread_cond_wait(&worker->changed, &worker->lock);
            continue;
        }
        worker->kicked = false;
        worker->running = true;
        pthread_mutex_unlock(&worker->lock);
        worker->job(worker->userdata);
        pthread_mutex_lock(&worker->lock);
        worker->running = false;
        pthread_cond_broadcast(&worker->changed);
    }
    pthread_mutex_unlock(&worker->lock);
    return NULL;
}

static int start(struct worker *worker) {
    pthread_attr_t attributes;

    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    int r = -pthread_create(&worker->thread, &attributes, serve, worker);
    pthread_attr_destroy(&attributes);
    worker->started = r == 0;
    return r;
}

int worker_kick(struct worker *worker) {
    pthread_mutex_lock(&worker->lock);
    int r = worker->started ? 0 : start(worker);
    worker->kicked = r == 0;
    pthread_mutex_unlock(&worker->lock);
    pthread_cond_broadcast(&worker->changed);
    return r;
}

bool worker_wait(struct worker *worker, uint64_t timeout_usec) {
    uint64_t until_usec = now_usec(CLOCK_MONOTONIC) + timeout_usec;
    struct timespec until = {
        .tv_sec = (time_t)(until_usec / USEC_PER_SEC),
        .tv_nsec = (long)(until_usec % USEC_PER_SEC * 1000),
    };
    bool waiting = timeout_usec > 0;

    pthread_mutex_lock(&worker->lock);
    while (waiting && (worker->kicked || worker->running))
        waiting = pthread_cond_clockwait(&worker->changed, &worker->lock, CLOCK_MONOTONIC, &until) == 0;
    bool idle = !worker->kicked && !worker->running;
    pthread_mutex_unlock(&worker->lock);
    return idle;
}

bool worker_busy(struct worker *worker) {
    return !worker_wait(worker, 0);
}

bool worker_free(struct worker *worker, uint64_t timeout_usec) {
    if (!worker)
        return true;
    if (!worker_wait(worker, timeout_usec))
        return false;

    pthread_mutex_lock(&worker->lock);
    worker->quit = true;
    pthread_mutex_unlock(&worker->lock);
    pthread_cond_broadcast(&worker->changed);
    if (worker->started)
        pthread_join(worker->thread, NULL);
    free(worker);
    return true;
}

/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/*
 * The keeper is a second process, which turns writeback on again when the daemon dies or falls silent.
 *
 * A cgroup with writeback off and data that will not compress can stall the whole machine. systemd's watchdog
 * and ExecStopPost= cannot be relied on: PID 1 has to run, fork and read a program from disk, and all of
 * that needs the memory that nobody can get. The keeper already runs, has its pages locked and holds the
 * files open. It sleeps on a timer that the daemon keeps pushing back, so it never wakes while all is well.
 * An idle daemon sets that timer far ahead; so when memory pressure starts, the keeper brings it forward and
 * asks the daemon for a sign of life.
 */

#include <signal.h>

#include "policy/policy.h"
#include "zswapd/keeper/writeback-file.h"

/* One plan can add a full set of guarded cgroups before it removes the last. */
#define KEPT_MAX (2 * SHIELDS_MAX)

/* How late the daemon may be. With the guard's half second, a release comes within 3 s. */
#define KEEPER_PATIENCE_USEC (2 * USEC_PER_SEC)

/* The daemon answers this with keeper_expect(). */
#define KEEPER_QUERY_SIGNAL SIGUSR2

struct keeper {
    pid_t pid; /* 0 if there is none */
    int socket_fd;
    int timer_fd;
    int released_fd;
};

#define KEEPER_NONE ((struct keeper){.socket_fd = -1, .timer_fd = -1, .released_fd = -1})

/*
 * Call it before any thread exists. pressure_fd is a trigger for the keeper alone, or negative. If the caller
 * dies, the keeper releases and then runs after_death(), still holding lock_fd. With no after_death it does
 * not hold the lock at all.
 */
int keeper_start(int pressure_fd, int lock_fd, void (*after_death)(void *userdata), void *userdata,
                 struct keeper *ret);

/* Ends the keeper, which then turns no writeback on. */
void keeper_stop(struct keeper *keeper);

/* This also reaps a keeper that has died. */
bool keeper_alive(struct keeper *keeper);

int keeper_add(const struct keeper *keeper, uint64_t id, const struct writeback_file *file);
int keeper_remove(const struct keeper *keeper, uint64_t id);

/* Promises another call at this time, on CLOCK_MONOTONIC. Without it the keeper releases all that it holds.
 */
void keeper_expect(const struct keeper *keeper, uint64_t time_usec);

/* Whether it has done so since the last call. This turns true before the first write. */
bool keeper_released(const struct keeper *keeper);

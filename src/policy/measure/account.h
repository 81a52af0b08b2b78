/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* How long each cgroup waits for memory, and which of them grow. No decision depends on it. */

#include <stdbool.h>

/* A cgroup that has children has an empty account. */
struct account {
    double total_seconds; /* that it has waited since zswapd first saw it */

    /* These are 0 unless this sample has a new reading of the cgroup. */
    double waited_seconds;
    double stalled_seconds; /* the part of that which no page that came back explains */
    double slow_seconds;    /* the part that a shield would have saved a service */
    double spared_pages;    /* that it has used, and did not wait for because zswapd had brought them back */
    double grown_bytes;     /* since it last rested; 0 unless it has just grown */
    bool grew_now;          /* its last reading was recent, so that growth is no old news */
    bool limited;           /* it is at a memory limit, its own or one above */

    double base_bytes, top_bytes; /* its size when it last rested, and when it last grew */
    double grew_time, read_time;
    double restored_bytes,
        claimed_bytes; /* what has been brought back and is not yet used; and what is used */
    double away_bytes,
        all_disk_pages; /* what it had on disk when it was read, and what the machine had read */
};

struct step;
struct tracks;

void accounts_update(struct tracks *tracks, bool starting, const struct step *step);

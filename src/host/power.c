/* SPDX-License-Identifier: GPL-2.0-or-later */
/* /sys/power, and the time spent asleep. */

#include "host/internal.h"

/* Between two reads of CLOCK_BOOTTIME, so that a thread that was preempted does not take that for sleep. */
static uint64_t slept_usec(void) {
    uint64_t before, monotonic;

    do {
        before = now_usec(CLOCK_BOOTTIME);
        monotonic = now_usec(CLOCK_MONOTONIC);
    } while (now_usec(CLOCK_BOOTTIME) - before > 50 * USEC_PER_MSEC);
    return difference(before, monotonic);
}

void power_sample(struct host *host, struct sample *sample) {
    char text[64];

    if (text_read(host->root_fd, "sys/power/state", &host->held[HELD_POWER_STATE], text, sizeof(text)) >= 0)
        sample->power.can_hibernate = text_has_word(text, "disk");
    if (text_read(host->root_fd, "sys/power/resume", &host->held[HELD_RESUME], text, sizeof(text)) > 0)
        sample->power.has_resume = !startswith(text, "0:0");
    sample->power.slept_usec = slept_usec();
}

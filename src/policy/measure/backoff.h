/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* The wait before something that went wrong is tried again. It doubles with each failure in a row. */

#include "policy/step.h"

struct backoff {
    double wait_seconds; /* after the last failure; 0 if there has been none */
    double retry_time;
};

static inline void backoff_fail(struct backoff *backoff, const struct step *step) {
    /* If the last try worked for as long as the longest wait, this failure starts a new count. */
    bool in_a_row = step->now - backoff->retry_time < BACKOFF_MAX_SECONDS;

    backoff->wait_seconds =
        CLAMP(in_a_row ? 2 * backoff->wait_seconds : 0, BACKOFF_FIRST_SECONDS, BACKOFF_MAX_SECONDS);
    backoff->retry_time = step->now + backoff->wait_seconds;
}

static inline bool backoff_is_over(const struct backoff *backoff, const struct step *step) {
    return step->now >= backoff->retry_time;
}

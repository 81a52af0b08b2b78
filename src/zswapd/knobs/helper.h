/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* The connection to zswap-restore, which systemd starts for it. No call blocks. */

#include "policy/decision.h"

struct helper {
    int fd; /* -1 while no helper runs */
    bool busy;
};

/* Returns -ENOTCONN if the helper cannot be reached. */
int helper_request(struct helper *helper, int root_fd, const struct sample *sample,
                   const struct decision *decision);

/* Whether the helper is still at work on the last request. */
bool helper_is_busy(struct helper *helper);

/* The helper stops at once, and exits. */
void helper_hang_up(struct helper *helper);

/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/*
 * When a program faults on a swapped page, the kernel also loads that page's neighbours. A kernel that pins
 * pages from the pool cannot swap those neighbours again until they are used, so they can fill RAM and hang
 * the machine. vm.page-cluster is therefore 0 while they take too much of RAM, or of a cgroup's limit.
 *
 * Readahead stays on otherwise, because it saves requests to the swap disk.
 */

#include "policy/step.h"

struct readahead {
    double unused_bytes; /* that were read ahead, and are still in RAM without having been used */
    double crowded_time; /* when they last took too much */
};

void readahead_steer(struct readahead *readahead, struct step *step);

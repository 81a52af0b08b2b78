/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/*
 * Has the kernel bring a cgroup's swapped pages back into RAM, with process_madvise(MADV_WILLNEED). It reads
 * which addresses each process has mapped, and never what is there. That takes CAP_SYS_PTRACE and
 * CAP_SYS_NICE, so the daemon does not link this: zswap-restore and zswapctl do.
 */

#include <stdbool.h>
#include <stdint.h>

struct swapin {
    unsigned percent; /* of each mapping, from its start */

    /*
     * It is called after each short spell of work, and is told whether that queued reads from disk. It may
     * wait, and returns false to end the work.
     */
    bool (*carry_on)(uint64_t busy_usec, bool has_read, void *userdata);
    void *userdata;
};

/*
 * The path is from the root cgroup, and the cgroups below it are included. A cgroup or a process that has
 * gone is no error. -ENOSPC: RAM, or a cgroup's limit, has no more room. -ECANCELED: carry_on() ended it.
 */
int swapin_cgroup(const char *path, const struct swapin *swapin);

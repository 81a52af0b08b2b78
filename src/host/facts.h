/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* How the machine is set up: what a diagnosis needs beside a sample. */

#include "base/ranking.h"
#include "host/host.h"
#include "host/startup.h"

#define OPTED_OUT_MAX 32

struct facts {
    /* From the kernel command line. A name is "" unless it is a plain word. */
    char boot_compressor[KNOB_VALUE_SIZE];
    char boot_zpool[KNOB_VALUE_SIZE];
    bool boot_no_psi;
    bool boot_no_memcg;
    bool boot_resumes; /* from a hibernation image */

    uint64_t huge_page_bytes; /* 0 if unknown */
    bool locked_down;         /* the kernel lets nobody write to debugfs */

    bool module_loaded;       /* even if this user may not talk to it */
    bool signed_modules_only; /* Secure Boot's lockdown, or module.sig_enforce */
    bool swap_is_watched;     /* systemd-oomd or earlyoom runs, and may kill when 90% of swap is used */
    struct startup startup;   /* which facts_read() leaves as it is */

    struct ranking oom_kills; /* of the cgroups in which they were, by their index in the sample */

    /* The tmpfs with most in swap. Only zswapctl looks, and only when swap is half full. */
    uint64_t tmpfs_swap_bytes;
    char tmpfs_file[256]; /* its file with most in swap */

    size_t n_opted_out;
    uint64_t opted_out[OPTED_OUT_MAX]; /* ids of cgroups whose memory.zswap.max is 0 */
};

/* Reads a few small files below root_fd. What cannot be read is false or empty. */
void facts_read(int root_fd, struct facts *ret);

bool facts_zswap_takes_huge_pages(int root_fd);

/* Adds opted_out, for cgroups that have much in swap, and oom_kills. */
void facts_read_cgroups(struct host *host, const struct sample *sample, struct facts *facts);

/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* What the administrator has asked of zswap and of swap, outside zswapd's own files. */

#include "host/sample.h"

enum request_kind {
    REQUEST_BOOTED,    /* on the running kernel's command line */
    REQUEST_NEXT_BOOT, /* in a boot loader's file */
    REQUEST_SCRIPT,    /* written to sysfs by something that runs at boot */
    REQUEST_MODPROBE,  /* these two places have no effect on zswap */
    REQUEST_SYSCTL,
};

#define PLACE_SIZE 96
#define REQUESTS_MAX 16
#define LISTED_SWAPS_MAX 4

/* Its key and value are plain words, fit for a root shell. */
struct setting_request {
    enum request_kind kind;
    char place[PLACE_SIZE]; /* a file, raw; "" for REQUEST_BOOTED */
    char key[KNOB_VALUE_SIZE + 8];
    char value[KNOB_VALUE_SIZE];
    char live[KNOB_VALUE_SIZE]; /* when it was read; "" if the kernel has no such parameter */
};

enum swap_fault {
    SWAP_FAULT_UNKNOWN,
    SWAP_FAULT_MISSING,
    SWAP_FAULT_HOLES,
    SWAP_FAULT_NO_SIGNATURE,
    SWAP_FAULT_COPY_ON_WRITE,
};

/* From /etc/fstab or a swap unit in /etc. */
struct listed_swap {
    char path[PLACE_SIZE];     /* as systemd has it, so with UUID= as a link in /dev */
    char resolved[PLACE_SIZE]; /* as /proc/swaps would show it; "" if that cannot be told */
    enum swap_fault fault;     /* that would keep it from being used */
};

struct setup {
    size_t n_requests, n_swaps;
    struct setting_request requests[REQUESTS_MAX];
    struct listed_swap swaps[LISTED_SWAPS_MAX];
    bool huge_pages_chosen; /* their mode is set at boot, or is "always" only if someone has asked for that */
    bool swappiness_chosen; /* a file in /etc sets vm.swappiness */
};

/* Reads some dozen files below root_fd, and passes over what it cannot read. */
void setup_read(int root_fd, struct setup *ret);
void setup_read_swaps(int root_fd, struct setup *setup);

/* Whether the administrator has asked for a value of this parameter, in a place that has an effect. */
bool setup_chooses(const struct setup *setup, enum knob knob);

/* Calls visit() for each line that is no comment, in the file or in each file of the folder that ends so. */
typedef void line_visitor_t(const char *path, const char *line, void *context);
void setup_read_lines(int root_fd, const char *path, const char *suffix, line_visitor_t *visit,
                      void *context);

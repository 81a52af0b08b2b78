/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* What a machine's files arrange for each boot: zswap's parameters outside zswapd's own files, and swap. */

#include "base/word.h"
#include "host/kind.h"
#include "host/lines.h"
#include "host/sample.h"

enum request_kind {
    REQUEST_BOOTED,    /* on the running kernel's command line */
    REQUEST_NEXT_BOOT, /* in a boot loader's file */
    REQUEST_SCRIPT,    /* written to sysfs by something that runs at boot */
    REQUEST_MODPROBE,  /* these two places have no effect on zswap */
    REQUEST_SYSCTL,
};

#define REQUESTS_MAX 16
#define LISTED_SWAPS_MAX 8

/* Its key and value are plain words, fit for a root shell. */
struct setting_request {
    enum request_kind kind;
    struct place place;       /* none for REQUEST_BOOTED */
    const char *variable;     /* of GRUB's, if the request is in one */
    struct place replaced_by; /* a later line that gives that variable another value */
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
    uint64_t size_bytes;       /* only root can tell it */
    struct place place;
};

struct startup {
    struct kind kind;
    size_t n_requests, n_swaps;
    struct setting_request requests[REQUESTS_MAX];
    struct listed_swap swaps[LISTED_SWAPS_MAX];
    bool huge_pages_chosen; /* their mode is set at boot, or is "always" only if someone has asked for that */
    bool swappiness_chosen; /* a file in /etc sets vm.swappiness */
};

/* Reads some dozen files below root_fd, and passes over what it cannot read. */
void startup_read(int root_fd, struct startup *ret);
void startup_read_swaps(int root_fd, struct startup *startup);

/* Whether the administrator has asked for a value of this parameter, in a place that has an effect. */
bool startup_chooses(const struct startup *startup, enum knob knob);

/* The name of a swap area's unit, as "systemd-escape --path" makes it. */
struct word swap_unit_name(const char *path);

bool listed_swap_is_zram(const struct listed_swap *listed);
bool listed_swap_is_in_use(const struct listed_swap *listed, const struct swap_sample *swap);

/* Whether the request is for zswap.enabled=0, in any spelling. */
bool request_disables(const struct setting_request *request);

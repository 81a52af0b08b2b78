/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* What kind of machine this is. Advice that is right for one kind can do harm on another. */

#include "host/lines.h"

enum host_kind {
    HOST_ITSELF, /* a computer or a virtual machine, with a kernel of its own */
    HOST_WSL,
    HOST_SYSTEM_CONTAINER, /* LXC, systemd-nspawn and their like, which boot a whole system */
    HOST_APP_CONTAINER,    /* Docker, Podman or a pod */
};

enum bootloader {
    BOOTLOADER_UNKNOWN,
    BOOTLOADER_GRUB_DROP_INS, /* Debian and Ubuntu */
    BOOTLOADER_GRUBBY,        /* Fedora and its kin */
    BOOTLOADER_CMDLINE_TXT,   /* a Raspberry Pi */
};

#define CMDLINE_TXT "/boot/firmware/cmdline.txt"

enum module_state {
    MODULE_INSTALLED, /* or it cannot be told */
    MODULE_NOT_BUILT, /* DKMS has the source, but has not built it for this kernel */
    MODULE_NOT_INSTALLED,
};

struct kind {
    enum host_kind host;
    enum bootloader bootloader;
    enum module_state module;
    bool has_debians_kernel; /* and not that of a board's maker, of Proxmox or of Ubuntu */
    bool is_debian_12;
    bool has_battery;
    bool service_is_enabled, service_is_masked;
    bool kubelet_forbids_swap;
    char kubelet_config[PLACE_SIZE]; /* raw; "" if no file was found */
};

void kind_read(int root_fd, struct kind *ret);

/* Sets the last two members. */
void kind_read_kubelet(int root_fd, struct kind *kind);

struct release {
    char text[72];
};

/* As "uname -r" gives it, or "" if it cannot be read. */
struct release kernel_release(int root_fd);

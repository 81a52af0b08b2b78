/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* What the files of this folder share. Each *_sample() fills its part of a cleared sample. */

#include "host/host.h"
#include "host/module.h"
#include "host/text.h"

#define THP_DIR "sys/kernel/mm/transparent_hugepage/"

enum held_file {
    HELD_MEMINFO,
    HELD_VMSTAT,
    HELD_STAT,
    HELD_PRESSURE,
    HELD_SWAPS,
    HELD_MGLRU,
    HELD_POWER_STATE,
    HELD_RESUME,
    HELD_PARAMETERS,
    HELD_COUNT = HELD_PARAMETERS + PARAMETER_COUNT,
};

#define DISKS_MAX 64
#define DISK_NAME_SIZE 32 /* the kernel's DISK_NAME_LEN */
#define DISK_FIELDS 10    /* of a block device's stat file */

struct disk {
    char name[DISK_NAME_SIZE];
    int fd;
    bool present; /* in the latest search */
    uint64_t fields[DISK_FIELDS];
};

/* Totals grow by each device's differences, so that they do not jump when one comes or goes. */
struct disk_set {
    bool started;
    uint64_t totals[DISK_FIELDS];
    size_t n_disks;
    struct disk disks[DISKS_MAX];
};

struct host {
    char *root; /* NULL for this machine */
    int root_fd;
    int held[HELD_COUNT];
    uint64_t page_bytes;
    uint64_t n_cpus;
    uint64_t boot_disabled, boot_compressor;
    bool takes_huge_pages, swaps_huge_pages, swap_spins;
    uint64_t survey_usec; /* when to look again at what rarely changes */

    /* From /proc/vmstat, beyond what a sample holds. */
    uint64_t reclaimed_pages; /* by any kind of reclaim, as in a cgroup's pgsteal */
    bool inherits_writeback;

    uint64_t rejects[REJECT_COUNT]; /* as last read */

    uint64_t swaps_hash; /* of the paths that swap_disks was made from */
    struct disk_set swap_disks;
    struct disk_set all_disks;
    struct cgroups *cgroups;
    struct module_client *module; /* NULL with a captured tree */
    uint64_t left_pages;          /* that had left the pool, at the last sample with the module */
    char text[TEXT_SIZE];
};

void parameters_sample(struct host *host, unsigned flags, struct sample *sample);
/* After proc_sample(), whose gaps it fills. */
void debugfs_sample(struct host *host, unsigned flags, struct sample *sample);
void proc_sample(struct host *host, struct sample *sample);
void vm_sample(struct host *host, struct sample *sample);
void power_sample(struct host *host, struct sample *sample);
void pressure_sample(struct host *host, struct sample *sample);
void swaps_sample(struct host *host, struct sample *sample);
void disks_sample(struct host *host, bool survey, struct sample *sample); /* after swaps_sample() */
void disks_close(struct host *host);

/* The name under /sys/class/block of the device that holds this swap area. */
int swap_find_disk(struct host *host, const struct swap_device *device, char ret[DISK_NAME_SIZE]);

/* Blanks inside double quotes do not end an argument, and the quotes are dropped. */
bool cmdline_next_argument(const char **cursor, char *ret, size_t size);

/* Sets boot_disabled and boot_compressor. */
void cmdline_read(struct host *host);

/* A cgroup's memory.min or memory.low. */
uint64_t guarantee_read(int dir_fd, const char *file);

struct pressure_sample pressure_read(int dir_fd, const char *path, int *held);

/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* What setup needs to know of a machine beyond a sample and the facts. Reading it changes nothing. */

#include "config/config.h"
#include "host/facts.h"
#include "setup/step.h"

#define PLACES_MAX 8
#define FILES_PER_PLACE 4
#define MAKERS_MAX 8

enum file_state {
    FILE_ABSENT,
    FILE_FOREIGN,
    FILE_OWN,
};

/* A file system that is there at every boot, and can hold a swap file. */
struct swap_place {
    char folder[PLACE_SIZE]; /* SWAP_FOLDER on it, which need not exist */
    uint64_t size_bytes, free_bytes;
    struct place_file {
        enum file_state state;
        uint64_t bytes;
        bool starts_at_boot;
    } files[FILES_PER_PLACE];
};

struct word place_file_path(const struct swap_place *place, size_t index);

struct zram_makers {
    size_t n;
    struct setup_step steps[MAKERS_MAX]; /* that would stop each */
    struct place elsewhere; /* a script that makes zram among other things, so cannot be stopped */
};

struct site {
    const struct sample *sample;
    const struct facts *facts;
    const struct config *config;             /* NULL if it has an error */
    const struct config_error *config_error; /* NULL if it has none */
    bool daemon_runs;

    int root_fd;
    bool lacks_systemd, etc_is_read_only, root_is_zfs;
    size_t n_places;
    struct swap_place places[PLACES_MAX];
    struct zram_makers zram;
};

/* Fills in the members from root_fd on. A captured tree says nothing of disks, so it is taken to have room.
 */
void site_read(struct site *site, int root_fd, bool is_captured);

void site_read_places(struct site *site);
void site_read_zram(struct site *site);

/* Both go by the marks in step.h. A user who may not read a swap file gets FILE_OWN for it. */
enum file_state text_file_state(int root_fd, const char *path);
enum file_state swap_file_state(int root_fd, const char *path);

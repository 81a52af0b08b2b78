/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* One change that "zswapctl setup" makes. Each can be repeated, and undone, from any point at which it
 * stopped. */

#include "base/units.h"
#include "base/word.h"
#include "host/lines.h"

/* These mark a text file and a swap file as setup's own. It replaces or removes no other. */
#define SETUP_MARK "# Made by zswapctl setup."
#define SETUP_LABEL "zswapd"

#define SWAP_FOLDER "swap.zswapd"
#define UNIT_DIR "/etc/systemd/system/"
#define SWAP_WANTS_DIR UNIT_DIR "swap.target.wants/"

/* They are in the order in which they are taken, so that the machine has swap and compression at every point.
 */
enum step_kind {
    STEP_SWAP_ON,   /* the subject is swap that fstab or a unit lists */
    STEP_SWAP_FILE, /* the subject is the file */
    STEP_CONFIG,    /* the subject is the reason why zswap would stay off */
    STEP_ENABLE_SERVICE,
    STEP_START_SERVICE,
    STEP_ZRAM_UNIT,      /* the subject is the unit */
    STEP_ZRAM_GENERATOR, /* the subject is the device, as in "zram0" */
    STEP_ZRAM_OFF,       /* the subject is the device's path */
    STEP_ZSWAP_ON,
    STEP_KIND_COUNT,
};

struct setup_step {
    enum step_kind kind;
    char subject[2 * PLACE_SIZE]; /* raw */
    uint64_t bytes;               /* the size of a swap file, or what zram holds */
    int priority;                 /* of zram */
};

#define STEPS_MAX 48

struct setup_steps {
    size_t n;
    struct setup_step items[STEPS_MAX];
};

/* Returns the new step. If the list is full, that takes the place of the last. */
struct setup_step *steps_add(struct setup_steps *steps, enum step_kind kind, const char *subject);

const char *step_id(enum step_kind kind); /* "swap-file" */

/* The text file that the step writes, or "". */
struct word step_file(const struct setup_step *step);

struct sentence {
    char text[1024];
};

struct sentence step_describe(const struct setup_step *step);

/* It is "" for a step that leaves nothing to undo. */
struct sentence step_describe_undo(const struct setup_step *step);

struct sentence sentence(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* The one table that describes every key outside [cgroup] sections. */

#include "config/config.h"

enum key_type {
    KEY_KNOB_BOOLEAN, /* these four are a struct setting */
    KEY_KNOB_PERCENT,
    KEY_KNOB_NAME,
    KEY_KNOB_STEERED, /* auto or keep, and no fixed value */
    KEY_PERCENT,
    KEY_SIZE,
    KEY_DURATION,
    KEY_BOOLEAN,
    KEY_AUTO, /* auto or no, as a bool */
    KEY_LOG_LEVEL,
    KEY_PATH,
};

struct config_key {
    const char *section;
    const char *name;
    enum key_type type;
    size_t offset; /* in struct config */
    const char *default_text;
    const char *expected;     /* completes "use ..." in an error */
    const char *const *words; /* the words among its values */
    uint64_t min, max;        /* for a number */
    const char *alias;
    const char *help; /* for the sample file */
};

/* In the order of struct config's origins; the keys of a section are neighbours. */
extern const struct config_key config_keys[CONFIG_KEY_COUNT];

/* Lower case, with underscores, and without the prefix of the kernel's command line. */
const char *key_normalize(const char *spelling, char *buffer, size_t size);

/* By any accepted spelling. NULL if there is none; error, if given, then says what was perhaps meant. */
const struct config_key *key_find(const char *spelling, struct config_error *error);

/* Stores a trimmed, unquoted value; "" is the default. On failure nothing changes. */
int key_parse(const struct config_key *key, const char *text, struct config *config,
              struct config_error *error);

struct key_value {
    enum {
        VALUE_WORD,
        VALUE_NUMBER, /* a percentage, bytes or microseconds */
        VALUE_BOOLEAN,
    } kind;
    uint64_t number;
    char text[PATH_MAX]; /* for every kind: as key_parse() takes it */
};

void key_get(const struct config_key *key, const struct config *config, struct key_value *ret);

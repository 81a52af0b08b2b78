/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

#include <limits.h>
#include <stddef.h>

#include "base/knob.h"
#include "base/macro.h"
#include "base/units.h"

#define CONFIG_FILE_BYTES_MAX MIB
#define CONFIG_LINE_BYTES_MAX 8192
#define CONFIG_RULES_MAX 1024
#define CONFIG_DROP_INS_MAX 256

/* The keys outside [cgroup] sections. The first PARAMETER_COUNT are the knobs, in the same order. */
#define CONFIG_KEY_COUNT (PARAMETER_COUNT + 9)

enum steer {
    STEER_AUTO,
    STEER_KEEP,
    STEER_FIXED,
};

struct setting {
    enum steer steer;
    uint64_t value;             /* if fixed: a number, or 0 or 1 */
    char name[KNOB_VALUE_SIZE]; /* if fixed: a compressor or a zpool */
};

enum writeback_mode {
    WRITEBACK_AUTO,
    WRITEBACK_PROTECT,
    WRITEBACK_NEVER,
    WRITEBACK_ALWAYS,
    WRITEBACK_KEEP,
};

enum reclaim_mode {
    RECLAIM_NONE,
    RECLAIM_COLD,
};

#define RECLAIM_STALL_DEFAULT_PPM 1000

/* The keys of a [cgroup] section. */
enum rule_key {
    RULE_WRITEBACK,
    RULE_RECLAIM,
    RULE_RECLAIM_STALL,
    RULE_RESTORE,
    RULE_KEY_COUNT,
};

/* One line of such a section. Only its key's member is set. */
struct cgroup_rule {
    char *glob;
    enum rule_key key;
    enum writeback_mode writeback;
    enum reclaim_mode reclaim;
    uint64_t stall_ppm; /* millionths of the time */
    bool restore;
    char *origin; /* as in struct config */
};

struct config {
    uint64_t generation; /* differs after any change, so that users can cache matches */

    struct setting parameters[PARAMETER_COUNT];
    uint64_t pool_floor_percent;
    uint64_t pool_ceiling_percent;
    uint64_t write_budget_bytes; /* a day; UNKNOWN for no limit */
    bool hibernation_room;
    bool restore; /* for the cgroups that have no rule */

    uint64_t interval_usec;
    bool dry_run;
    int log_level;

    char textfile[PATH_MAX]; /* "auto", "none" or an absolute path */

    size_t n_rules;
    struct cgroup_rule *rules;

    /* Where each key was last set, as printable "FILE:LINE"; NULL if not in a file. */
    char *origins[CONFIG_KEY_COUNT];
};

/* What was wrong, as "FILE:LINE: cause; fix", printable. */
struct config_error {
    char text[1024];
};

/* The defaults. */
int config_new(struct config **ret);
int config_copy(const struct config *config, struct config **ret);
void config_free(struct config *config);
DEFINE_CLEANUP(struct config *, config_free)

/*
 * Reads one file if path is given; otherwise /etc/zswapd.conf and the drop-ins, below root if that is given.
 * Bad content is -EINVAL. error is filled on any failure.
 */
int config_load(const char *root, const char *path, struct config **ret, struct config_error *error);

/*
 * As one more line at the end of the file would; on failure nothing changes. key may be in any accepted
 * spelling. A rule replaces an earlier one with the same glob and key.
 */
int config_set(struct config *config, const char *key, const char *value, struct config_error *error);
int config_add_rule(struct config *config, const char *glob, const char *key, const char *value,
                    struct config_error *error);

/* Whether a key outside [cgroup] could have that value. */
bool config_accepts(const char *key, const char *value);

/* The key's proper name, or NULL. */
const char *config_key_name(const char *spelling);

/* A glob as rules hold it: without /sys/fs/cgroup or needless slashes. */
int config_clean_glob(const char *glob, char **ret, struct config_error *error);
bool config_glob_matches(const char *glob, const char *path);

/* By its path, or by its container's name unless that is "". */
bool config_names(const char *glob, const char *path, const char *name);

/* The last rule for that key that matches a cgroup, or NULL. */
const struct cgroup_rule *config_match(const struct config *config, enum rule_key key, const char *path,
                                       const char *name);

/* By any accepted spelling; -EINVAL if there is none. */
int rule_key_find(const char *spelling, struct config_error *error);
const char *rule_key_name(enum rule_key key);
struct short_text rule_value(const struct cgroup_rule *rule); /* as it would be typed */

const char *writeback_mode_name(enum writeback_mode mode);

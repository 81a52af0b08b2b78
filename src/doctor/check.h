/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* What the checks share. A check that says nothing has found nothing. */

#include <inttypes.h>

#include "base/word.h"
#include "doctor/doctor.h"

#define PARAMETERS_DIR "/sys/module/zswap/parameters/"

typedef void check_t(const struct doctor_input *in, struct finding *f);

check_t check_no_zswap, check_no_psi, check_cgroup_v1, check_old_kernel, check_no_module;
check_t check_config, check_disabled, check_compressor, check_zpool, check_outside_change;
check_t check_no_swap, check_zram, check_swap_small, check_swap_failed;
check_t check_swap_blocked, check_oom_kill, check_cold_memory;
check_t check_not_in_force, check_overruled, check_compressor_cost;
check_t check_short_of_ram, check_slow_waking;
check_t check_unused_rule, check_container, check_swap_on_zfs;
check_t check_pool_full, check_thp_bypass, check_incompressible, check_writeback_off;

/* Adds to the message. */
void say(struct finding *f, const char *format, ...) _printf_(2, 3);

/* A finding names so many cgroups, the largest first, and counts the rest. */
#define NAMED_MAX 3

/* Adds "a (5 MiB), b (2 MiB) and 7 more", from sizes in bytes. */
void say_cgroups(struct finding *f, const struct sample *s, const struct ranking *ranking);

/* Adds a line to the fix: all of it or none, since half a command may do harm. */
void fix(struct finding *f, const char *format, ...) _printf_(2, 3);

/* The fix for a key of [zswap]: a drop-in, and a daemon that reads it. */
void fix_setting(const struct doctor_input *in, struct finding *f, const char *key, const char *value);

/* Keeps a mode for a cgroup. The name is its title, or NULL if that is not known in full. */
void fix_rule(const struct doctor_input *in, struct finding *f, const char *name, const char *key,
              const char *value);

/* Splits a setting's origin, or the start of an error: "FILE:LINE". The file is a word for the shell, or "".
 */
struct word locate(const char *origin, unsigned long *ret_line);

void fix_boot_argument(const struct doctor_input *in, struct finding *f, const char *argument);
void fix_cgroup_file(struct finding *f, const struct cgroup_sample *cgroup, const char *file,
                     const char *value);

/* Printable; a boolean is 0 or 1. */
struct short_text parameter_value(const struct zswap_sample *zswap, enum knob knob);

static inline bool daemon_runs(const struct doctor_input *in) {
    return in->shielded;
}

static inline const struct kind *kind_of(const struct doctor_input *in) {
    return &in->facts->startup.kind;
}

/* In a container the kernel's figures are partly the host's and partly made up, unless zswapd steers from it.
 */
static inline bool is_bystander(const struct doctor_input *in) {
    return kind_of(in)->host == HOST_SYSTEM_CONTAINER ||
           (kind_of(in)->host == HOST_APP_CONTAINER && !daemon_runs(in));
}

static inline bool is_held(const struct doctor_input *in, enum knob knob) {
    return in->sample->held_knobs & (UINT64_C(1) << knob);
}

static inline const struct setting *setting_of(const struct doctor_input *in, enum knob knob) {
    static const struct setting none = {.steer = STEER_AUTO};

    return in->config ? &in->config->parameters[knob] : &none;
}

/* Whether an amount is worth a word on this machine. */
static inline bool matters(const struct sample *s, uint64_t bytes) {
    return or_zero(bytes) >= MAX(16 * MIB, or_zero(s->memory.total_bytes) / 50);
}

static inline bool has_zram(const struct sample *s) {
    return or_zero(s->swap.zram_bytes) > 0;
}

/* Whether zswap is on, with a disk behind it. Otherwise its figures say little. */
static inline bool at_work(const struct sample *s) {
    return s->zswap.enabled == 1 && or_zero(s->swap.total_bytes) > 0 && !has_zram(s);
}

/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapctl/examine.h"

#include <errno.h>

#include "base/escape.h"
#include "base/log.h"
#include "host/processes.h"
#include "setup/size.h"
#include "zswapctl/client.h"
#include "zswapctl/period.h"

struct verdicts {
    const struct sample *sample;
    struct json_object *cgroups; /* NULL if the daemon did not answer */
};

static bool shielded(const void *userdata, size_t cgroup) {
    const struct verdicts *verdicts = userdata;

    for (size_t i = 0; i < json_length(verdicts->cgroups); i++) {
        struct json_object *verdict = json_object_array_get_idx(verdicts->cgroups, i);

        if (json_get_uint(verdict, "id") == verdicts->sample->cgroups[cgroup].id)
            return json_get_uint(verdict, "shielded") == 1;
    }
    return false;
}

static uint64_t held_knobs(struct json_object *held) {
    uint64_t bits = 0;

    for (size_t i = 0; i < json_length(held); i++) {
        int knob = knob_from_name(json_object_get_string(json_object_array_get_idx(held, i)) ?: "");

        if (knob >= 0)
            bits |= UINT64_C(1) << knob;
    }
    return bits;
}

/* Makes the files' configuration into the one in force. The daemon has checked each value. */
static void apply_overrides(struct config *config, struct json_object *daemon) {
    struct json_object *overrides = json_get(daemon, "overrides");
    struct config_error ignored;

    config->dry_run = json_get_uint(daemon, "dry_run") == 1;
    for (size_t i = 0; i < json_length(overrides); i++) {
        struct json_object *override = json_object_array_get_idx(overrides, i);
        const char *key = json_get_text(override, "key"), *value = json_get_text(override, "value");
        const char *cgroup = json_get_text(override, "cgroup");
        _cleanup_free_ char *glob = cgroup ? strdup(cgroup) : NULL;

        if (glob && key && value)
            config_add_rule(config, unescape(glob), key, value, &ignored);
        else if (key && value)
            config_set(config, key, value, &ignored);
    }
}

static void note_tmpfs(const struct tmpfs *tmpfs, void *userdata) {
    struct facts *facts = userdata;

    if (tmpfs->swap_bytes > facts->tmpfs_swap_bytes) {
        facts->tmpfs_swap_bytes = tmpfs->swap_bytes;
        snprintf(facts->tmpfs_file, sizeof(facts->tmpfs_file), "%.255s", tmpfs->largest);
    }
}

static void read_facts(struct host *host, struct facts *ret) {
    startup_read(host_root_fd(host), &ret->startup);
    facts_read(host_root_fd(host), ret);
}

void examine_for_setup(struct host *host, const struct sample *sample, struct setup_plan *ret) {
    _cleanup_(config_freep) struct config *config = NULL;
    struct config_error error;
    struct facts facts = {0};
    int r = config_load(NULL, NULL, &config, &error);
    struct site site = {sample, &facts, config, r < 0 ? &error : NULL,
                        .daemon_runs = client_daemon_pid() > 0};

    read_facts(host, &facts);
    site_read(&site, host_root_fd(host), false);
    setup_plan(&site, ret);
}

/* It reads every unit's script, so it is spared where no finding can be about swap. */
static const struct setup_plan *plan_for_advice(const struct doctor_input *in, int root_fd, bool is_captured,
                                                struct setup_plan *ret) {
    const struct swap_sample *swap = &in->sample->swap;
    struct site site = {in->sample, in->facts, in->config, in->config_error, .daemon_runs = in->shielded};

    if (swap->total_bytes != 0 && or_zero(swap->zram_bytes) == 0 &&
        !swap_lack(in->sample, in->facts, swap->total_bytes).bytes)
        return NULL;
    site_read(&site, root_fd, is_captured);
    setup_plan(&site, ret);
    return ret;
}

void examine(const char *root, struct host *host, struct sample *sample, const struct outlook *day,
             struct findings *ret) {
    _cleanup_(config_freep) struct config *config = NULL;
    _cleanup_json_ struct json_object *status = NULL;
    _cleanup_json_ struct json_object *cgroups = NULL;
    struct config_error error;
    struct facts facts = {0};

    int config_result = config_load(root, NULL, &config, &error);
    if (config_result == -EACCES && geteuid() != 0)
        log_warning("The configuration is not checked: %s", error.text);
    /* A rule can be called unused only if every cgroup and its name is known. */
    if (config && config->n_rules > 0)
        host_sample(host, SAMPLE_CGROUPS | SAMPLE_ALL_CGROUPS, sample);

    read_facts(host, &facts);
    facts_read_cgroups(host, sample, &facts);
    if (!root && or_zero(sample->swap.used_bytes) > sample->swap.total_bytes / 2)
        tmpfs_read(host_root_fd(host), note_tmpfs, &facts);

    int r = root ? -ESRCH : client_get_json("GetStatus", &status);
    if (r >= 0 && sample->n_cgroups > 0)
        r = client_get_json("GetCgroups", &cgroups);
    if (r < 0 && r != -ESRCH)
        log_warning("What zswapd itself has set is not known: %s.", client_strerror(r));

    struct json_object *daemon = json_get(status, "daemon");
    sample->held_knobs = held_knobs(json_get(daemon, "held"));
    if (config && daemon)
        apply_overrides(config, daemon);

    struct outlook outlook = day ? *day : last_day(host_root_fd(host), daemon, sample);
    struct setup_plan plan;
    struct doctor_input input = {
        .day = &outlook,
        .sample = sample,
        .facts = &facts,
        .config = config,
        .config_error = config_result < 0 && (config_result != -EACCES || geteuid() == 0) ? &error : NULL,
        .pool_loss = json_get_real(json_get(daemon, "loss"), "pool_percent") / 100,
        .disk_loss = json_get_real(json_get(daemon, "loss"), "disk_percent") / 100,
        .shielded = r == -ESRCH ? NULL : shielded,
        .userdata = &(struct verdicts){sample, json_get(cgroups, "cgroups")},
    };
    input.plan = plan_for_advice(&input, host_root_fd(host), root, &plan);
    doctor_examine(&input, ret);
}

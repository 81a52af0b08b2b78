/* SPDX-License-Identifier: GPL-2.0-or-later */
/* zswap's parameters as they are asked for outside zswapd.conf, against what is in force. */

#include "base/escape.h"
#include "config/value.h"
#include "doctor/check.h"

static int parameter_of(const struct setting_request *request) {
    int knob = knob_from_name(request->key);

    return knob < KNOB_HUGE_PAGES && request->live[0] ? knob : -1;
}

static bool is_in_force(const struct doctor_input *in, const struct setting_request *request) {
    int knob = parameter_of(request);
    struct short_text live = knob >= 0 ? parameter_text(&in->sample->zswap, knob) : (struct short_text){""};
    const char *text = knob >= 0 ? live.text : request->live;
    bool wanted, actual;

    if (parse_boolean(request->value, &wanted) == 0 && parse_boolean(text, &actual) == 0)
        return wanted == actual;
    return streq(request->value, text);
}

/* A switch is given as the request spells it, so that Y is set against N and not against 0. */
static struct short_text live_value(const struct doctor_input *in, const struct setting_request *request) {
    static const char *const spellings[][2] = {
        {"0", "1"}, {"N", "Y"}, {"no", "yes"}, {"off", "on"}, {"false", "true"}};
    struct short_text out;
    bool is_on;

    if (parameter_of(request) >= 0)
        out = parameter_value(&in->sample->zswap, parameter_of(request));
    else
        escape_into(out.text, sizeof(out.text), request->live);
    for (size_t i = 0; i < ELEMENTSOF(spellings) && parse_boolean(out.text, &is_on) == 0; i++)
        if (strcasecmp(request->value, spellings[i][0]) == 0 ||
            strcasecmp(request->value, spellings[i][1]) == 0)
            snprintf(out.text, sizeof(out.text), "%s", spellings[i][is_on]);
    return out;
}

static bool is_zswapds(const struct doctor_input *in, int knob) {
    if (knob < 0 || !daemon_runs(in) || !in->config || in->config->dry_run || is_held(in, knob))
        return false;
    return setting_of(in, knob)->steer == STEER_FIXED ||
           (setting_of(in, knob)->steer == STEER_AUTO && knob >= KNOB_MAX_POOL_PERCENT);
}

static void say_request(struct finding *f, const struct setting_request *request) {
    say(f, "%s%s asks for zswap.%s=%s", f->message[0] ? " " : "",
        request->place.line ? shown(request->place.path).text : "The kernel command line", request->key,
        request->value);
}

static void fix_by_hand(struct finding *f, const struct setting_request *request) {
    if (request->place.line)
        fix(f, "# Correct zswap.%s, or take it out, in line %u of %s.", request->key, request->place.line,
            shown(request->place.path).text);
    else
        fix(f, "# Correct zswap.%s, or take it out, in the boot loader.", request->key);
}

/* Whether zswapd.conf would take it. */
static bool can_configure(const struct setting_request *request) {
    int knob = parameter_of(request);

    return knob >= 0 && config_accepts(request->key, request->value) &&
           !(knob == KNOB_ZPOOL && request->kind == REQUEST_BOOTED);
}

/* The findings compressor-fallback and zpool tell of these. */
static bool is_told_elsewhere(const struct setting_request *request) {
    return request->kind == REQUEST_BOOTED &&
           (streq(request->key, knob_name(KNOB_COMPRESSOR)) ||
            (streq(request->key, knob_name(KNOB_ZPOOL)) && !request->live[0]));
}

void check_not_in_force(const struct doctor_input *in, struct finding *f) {
    static const char *const causes[] = {
        [REQUEST_BOOTED] = "the kernel could not use that at boot, or it was changed later",
        [REQUEST_NEXT_BOOT] =
            "the running kernel was not booted with that; it takes an update of the boot loader and a reboot",
        [REQUEST_SCRIPT] = "that has not run, failed, or was overwritten",
        [REQUEST_MODPROBE] = "zswap is built into the kernel, so modprobe's options do not reach it",
        [REQUEST_SYSCTL] = "zswap has no sysctls",
    };
    const struct startup *startup = &in->facts->startup;

    for (const struct setting_request *r = startup->requests; r < startup->requests + startup->n_requests;
         r++) {
        /* Beside zram, zswap is best off. */
        bool is_moot = parameter_of(r) == KNOB_ENABLED && has_zram(in->sample);

        if (is_in_force(in, r) || is_zswapds(in, parameter_of(r)) || is_told_elsewhere(r) || is_moot)
            continue;
        say_request(f, r);
        if (r->replaced_by.line)
            say(f, ", but line %u of %s replaces %s, so that never reaches the kernel.", r->replaced_by.line,
                shown(r->replaced_by.path).text, r->variable);
        else if (r->live[0])
            say(f, ", but it is %s: %s.", live_value(in, r).text, causes[r->kind]);
        else
            say(f, ", but this kernel has no such parameter.");
        /* It does no harm that zswap is on, and no fix turns it off for a line that may be a leftover. */
        if (!request_disables(r) || r->kind == REQUEST_NEXT_BOOT)
            f->severity = SEVERITY_WARNING;
        if (can_configure(r) && !request_disables(r))
            fix_setting(in, f, r->key, r->value);
        else
            fix_by_hand(f, r);
    }
}

void check_overruled(const struct doctor_input *in, struct finding *f) {
    const struct startup *startup = &in->facts->startup;

    for (const struct setting_request *r = startup->requests; r < startup->requests + startup->n_requests;
         r++) {
        int knob = parameter_of(r);

        /* enabled = yes is the very way to overrule zswap.enabled=0. */
        if (!is_zswapds(in, knob) || !can_configure(r) || request_disables(r))
            continue;

        bool is_fixed = setting_of(in, knob)->steer == STEER_FIXED;
        if (is_fixed && is_in_force(in, r))
            continue;
        say_request(f, r);
        say(f, ", but zswapd %s; it is %s now. To keep that value, set %s = %s in zswapd.conf.",
            is_fixed ? "is configured with another" : "steers that parameter", live_value(in, r).text, r->key,
            r->value);
        /* The configured value may come from another fix, which this one must not undo. */
        if (is_fixed)
            fix_by_hand(f, r);
        else
            fix_setting(in, f, r->key, r->value);
    }
}

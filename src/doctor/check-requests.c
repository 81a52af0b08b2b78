/* SPDX-License-Identifier: GPL-2.0-or-later */
/* zswap's parameters as they are asked for outside zswapd.conf, against what is in force. */

#include "base/escape.h"
#include "config/value.h"
#include "doctor/check.h"

static int parameter_of(const struct setting_request *request) {
    int knob = knob_from_name(request->key);

    return knob < KNOB_HUGE_PAGES && request->live[0] ? knob : -1;
}

static struct short_text live_value(const struct doctor_input *in, const struct setting_request *request) {
    struct short_text out;

    if (parameter_of(request) >= 0)
        return parameter_value(&in->sample->zswap, parameter_of(request));
    escape_into(out.text, sizeof(out.text), request->live);
    return out;
}

static bool is_in_force(const struct doctor_input *in, const struct setting_request *request) {
    struct short_text live = live_value(in, request);
    bool wanted, actual;

    if (parse_boolean(request->value, &wanted) == 0 && parse_boolean(live.text, &actual) == 0)
        return wanted == actual;
    return streq(request->value, live.text);
}

static bool is_zswapds(const struct doctor_input *in, int knob) {
    if (knob < 0 || !daemon_runs(in) || !in->config || in->config->dry_run || is_held(in, knob))
        return false;
    return setting_of(in, knob)->steer == STEER_FIXED ||
           (setting_of(in, knob)->steer == STEER_AUTO && knob >= KNOB_MAX_POOL_PERCENT);
}

static void say_request(struct finding *f, const struct setting_request *request) {
    say(f, "%s%s asks for zswap.%s=%s", f->message[0] ? " " : "",
        request->place[0] ? shown(request->place).text : "The kernel command line", request->key,
        request->value);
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
    const struct setup *setup = &in->facts->setup;

    f->severity = SEVERITY_WARNING;
    for (const struct setting_request *r = setup->requests; r < setup->requests + setup->n_requests; r++) {
        if (is_in_force(in, r) || is_zswapds(in, parameter_of(r)) || is_told_elsewhere(r))
            continue;
        say_request(f, r);
        if (r->live[0])
            say(f, ", but it is %s: %s.", live_value(in, r).text, causes[r->kind]);
        else
            say(f, ", but this kernel has no such parameter.");
        if (can_configure(r))
            fix_setting(in, f, r->key, r->value);
        else
            fix(f, "# Correct zswap.%s, or take it out, in %s.", r->key,
                r->place[0] ? shown(r->place).text : "the boot loader");
    }
}

void check_overruled(const struct doctor_input *in, struct finding *f) {
    const struct setup *setup = &in->facts->setup;

    for (const struct setting_request *r = setup->requests; r < setup->requests + setup->n_requests; r++) {
        int knob = parameter_of(r);

        if (!is_zswapds(in, knob) || !can_configure(r) ||
            (setting_of(in, knob)->steer == STEER_FIXED && is_in_force(in, r)))
            continue;
        say_request(f, r);
        say(f, ", but zswapd %s; it is %s now. To keep that value, set %s = %s in zswapd.conf.",
            setting_of(in, knob)->steer == STEER_FIXED ? "is configured with another"
                                                       : "steers that parameter",
            live_value(in, r).text, r->key, r->value);
        fix_setting(in, f, r->key, r->value);
    }
}

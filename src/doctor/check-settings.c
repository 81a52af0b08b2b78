/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Where the configuration, the kernel command line and the live parameters are at odds. */

#include "base/escape.h"
#include "doctor/check.h"

#define COSTLY_LOSS 0.25

void check_config(const struct doctor_input *in, struct finding *f) {
    unsigned long line;

    if (!in->config_error)
        return;
    f->severity = SEVERITY_ERROR;
    say(f, "%s: %s",
        daemon_runs(in) ? "zswapd keeps its last good configuration, but would not start again"
                        : "zswapd cannot start",
        in->config_error->text);

    struct word file = locate(in->config_error->text, &line);
    if (file.text[0] && strstr(in->config_error->text, "zram script"))
        fix(f, "mv --backup=numbered %s %s.zram &&", file.text, file.text);
    else if (file.text[0])
        fix(f, "${EDITOR:-vi} +%lu %s &&", line, file.text);
    fix(f, "zswapctl config check && systemctl reload-or-restart zswapd");
}

static void explain_turned_off(const struct doctor_input *in, struct finding *f) {
    const struct startup *startup = &in->facts->startup;

    say(f, "zswap is off: something else turned it off while zswapd ran.");
    for (const struct setting_request *r = startup->requests; r < startup->requests + startup->n_requests;
         r++)
        if (r->kind == REQUEST_SCRIPT && request_disables(r))
            fix(f, "# Take out line %u of %s, which does that at each boot.", r->place.line,
                shown(r->place.path).text);
    fix(f, "zswapctl auto enabled");
}

/* Why zswap is off although nothing asks for that. */
static void explain_not_enabled(const struct doctor_input *in, struct finding *f) {
    if (!daemon_runs(in)) {
        say(f, "zswap is off, and zswapd, which would turn it on, is not running.");
        fix(f, "%ssystemctl enable --now zswapd",
            kind_of(in)->service_is_masked ? "systemctl unmask zswapd && " : "");
    } else if (in->config && in->config->dry_run) {
        say(f, "zswap is off, and zswapd does not turn it on in a dry run.");
        fix(f, "echo 1 >" PARAMETERS_DIR "enabled");
    } else if (is_held(in, KNOB_ENABLED)) {
        explain_turned_off(in, f);
    } else {
        say(f, "zswap is off: zswapd could not turn it on, and its journal says why.");
        fix(f, "zswapctl auto enabled");
    }
}

void check_disabled(const struct doctor_input *in, struct finding *f) {
    const struct setting *setting = setting_of(in, KNOB_ENABLED);

    /* Off is right beside zram, and harmless where swap is forbidden. A bad configuration is the real cause.
     */
    if (in->sample->zswap.enabled != 0 || has_zram(in->sample) || (in->config_error && !daemon_runs(in)) ||
        (kind_of(in)->kubelet_forbids_swap && in->sample->swap.total_bytes == 0))
        return;
    f->severity = SEVERITY_ERROR;
    if (setting->steer == STEER_KEEP || (setting->steer == STEER_FIXED && !setting->value)) {
        f->severity = SEVERITY_WARNING;
        say(f, "zswap is off, and zswapd is set to enabled = %s.",
            setting->steer == STEER_KEEP ? "keep" : "no");
        fix_setting(in, f, "enabled", "yes");
    } else if (setting->steer == STEER_AUTO && in->sample->boot_disabled == 1) {
        say(f, "zswap is off: the kernel command line has zswap.enabled=0, which enabled = auto respects.");
        fix_setting(in, f, "enabled", "yes");
    } else {
        explain_not_enabled(in, f);
    }
}

/* Whether a running daemon has failed to set the name that is configured. */
static bool was_refused(const struct doctor_input *in, enum knob knob, const char *live) {
    const struct setting *setting = setting_of(in, knob);

    return daemon_runs(in) && setting->steer == STEER_FIXED && !in->config->dry_run && !is_held(in, knob) &&
           in->sample->zswap.enabled == 1 && !streq(setting->name, live);
}

void check_compressor(const struct doctor_input *in, struct finding *f) {
    const struct setting *setting = setting_of(in, KNOB_COMPRESSOR);
    const char *live = in->sample->zswap.compressor, *asked = in->facts->boot_compressor;

    if (!live[0])
        return;
    f->severity = SEVERITY_WARNING;
    if (was_refused(in, KNOB_COMPRESSOR, live)) {
        say(f, "The configuration asks for the compressor %s, but %s runs: the kernel has none of that name.",
            shown(setting->name).text, shown(live).text);
        /* With keep, the next branch would ask for the command line's compressor again. */
        fix_setting(in, f, "compressor", asked[0] && is_plain_word(live) ? live : "keep");
    } else if (asked[0] && !streq(asked, live) && setting->steer != STEER_FIXED &&
               !is_held(in, KNOB_COMPRESSOR)) {
        say(f,
            "The kernel command line asks for the compressor %s, but %s runs. zswap starts before modules "
            "can be loaded, and falls back if its compressor is one. zswapd can switch later.",
            asked, shown(live).text);
        fix_setting(in, f, "compressor", asked);
    }
}

void check_zpool(const struct doctor_input *in, struct finding *f) {
    const struct setting *setting = setting_of(in, KNOB_ZPOOL);
    const char *live = in->sample->zswap.zpool;
    /* No file tells whether zsmalloc writes back, but it has since before the shrinker came. */
    bool may_be_stuck = !known(in->sample->zswap.shrinker_enabled);

    if (setting->steer == STEER_FIXED && (!live[0] || was_refused(in, KNOB_ZPOOL, live))) {
        f->severity = SEVERITY_WARNING;
        say(f, "The configuration asks for the allocator %s, which this kernel does not offer; it uses %s.",
            shown(setting->name).text, shown(live[0] ? live : "zsmalloc").text);
        fix_setting(in, f, "zpool", "keep");
    } else if (!live[0] && in->facts->boot_zpool[0]) {
        say(f,
            "The kernel command line has zswap.zpool=%s, which does nothing: this kernel always uses "
            "zsmalloc.",
            in->facts->boot_zpool);
        fix(f, "# In the boot loader, take zswap.zpool off the kernel command line.");
    } else if (streq(live, "zbud") && setting->steer != STEER_FIXED) {
        say(f,
            "The allocator is zbud, which fits at most two pages into one, however well they compress. "
            "zsmalloc packs tighter%s.",
            may_be_stuck ? ", but before Linux 6.2 it cannot move old pages to disk" : "");
        fix_setting(in, f, "zpool", "zsmalloc");
    } else if (streq(live, "zsmalloc") && may_be_stuck && setting->steer != STEER_FIXED &&
               or_zero(in->sample->counters.written_back_pages) == 0) {
        say(f, "The allocator is zsmalloc, which cannot move old pages to disk before Linux 6.2: a full pool "
               "stays full. zbud can, but fits at most two pages into one.");
        fix_setting(in, f, "zpool", "zbud");
    }
}

struct short_text parameter_value(const struct zswap_sample *zswap, enum knob knob) {
    struct short_text out;

    escape_into(out.text, sizeof(out.text), parameter_text(zswap, knob).text);
    return out;
}

/* It goes by the kind of compressor: those that pack tight take two to three times as long. */
void check_compressor_cost(const struct doctor_input *in, struct finding *f) {
    const struct sample *s = in->sample;
    const char *name = s->zswap.compressor;
    bool tight = streq(name, "zstd") || streq(name, "deflate") || streq(name, "lz4hc");
    double loss = tight ? in->pool_loss : in->disk_loss, other = tight ? in->disk_loss : in->pool_loss;
    bool is_chosen = setting_of(in, KNOB_COMPRESSOR)->steer == STEER_AUTO && s->boot_compressor != 1;
    /* A pool that can still grow will, and one whose pages hardly shrink gains little from any. */
    bool out_of_room = or_zero(s->zswap.pool_bytes) >= or_zero(s->memory.total_bytes) / 2 &&
                       or_zero(s->zswap.stored_bytes) >= or_zero(s->zswap.pool_bytes) / 2 * 3;

    if (!at_work(s) || is_chosen || !(loss >= COSTLY_LOSS && loss > 2 * other) || (!tight && !out_of_room))
        return;
    say(f,
        tight ? "%.0f%% of the time goes on compressing with %s, and little on the disk, so a faster "
                "compressor may do better."
              : "%.0f%% of the time goes on the swap disk although the pool is large. A compressor that "
                "packs tighter than %s may do better.",
        100 * loss, shown(name).text);
    say(f, " compressor = auto chooses between the two kinds.");
    if (s->boot_compressor == 1)
        fix(f, "# In the boot loader, take zswap.compressor off the kernel command line, then reboot.");
    fix_setting(in, f, "compressor", "auto");
}

/* No more than info: the daemon has logged the change already, and it may well be meant. */
void check_outside_change(const struct doctor_input *in, struct finding *f) {
    for (enum knob knob = 0; knob < PARAMETER_COUNT; knob++) {
        if (!is_held(in, knob))
            continue;
        say(f, f->message[0] ? ", " : "Something else set ");
        say(f, "%s to %s", knob_name(knob), parameter_value(&in->sample->zswap, knob).text);
        fix(f, "zswapctl auto %s", knob_name(knob));
    }
    if (f->message[0])
        say(f, ". zswapd leaves that alone until it is handed back. If it was not you, look for a udev rule, "
               "a tuning service or a script.");
}

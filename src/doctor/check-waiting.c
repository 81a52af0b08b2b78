/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Who has waited for memory, and what would end that. */

#include "doctor/check.h"

/* Less waiting in a day than the first is left to the report. From the second on it is a warning. */
#define NOTED_SECONDS 10
#define GRAVE_SECONDS 60

/* One request that takes this long is noticed. */
#define SLOW_SECONDS 2

static void say_cure(const struct outlook *day, struct finding *f) {
    if (outlook_blames_limits(day)) {
        say(f,
            " Most of that was in a unit at its memory limit, so raise that limit: more RAM would not help.");
        fix(f, "zswapctl cgroups --sort stall");
        return;
    }
    if (or_zero(day->short_bytes) > 0)
        say(f, " About %s more RAM would end that, or programs that take as much less.",
            format_bytes(day->short_bytes).text);
    else
        say(f, " More RAM would end that, or programs that take less.");
    fix(f, "zswapctl processes");
}

void check_short_of_ram(const struct doctor_input *in, struct finding *f) {
    const struct outlook *day = in->day;
    bool thrashing = day->losing_share >= THRASHING_SHARE;
    /* RAM may have been added since. */
    bool mended = day->short_bytes == 0 && !outlook_blames_limits(day);

    if (!thrashing && (mended || !(day->lost_seconds >= NOTED_SECONDS)))
        return;
    f->severity = thrashing || day->lost_seconds >= GRAVE_SECONDS ? SEVERITY_WARNING : SEVERITY_INFO;
    if (thrashing)
        say(f, "Programs are losing %.0f%% of the time waiting for memory.", 100 * day->losing_share);
    if (day->lost_seconds >= TOLD_SECONDS)
        say(f, "%s have waited %s%s.", thrashing ? " They" : "Programs",
            format_seconds(day->lost_seconds).text, thrashing ? " so far" : " for memory");
    say_cure(day, f);
}

/* The shrinker came with the same kernel as the writeback file, and tells of it where no cgroup was read. */
static bool can_protect(const struct doctor_input *in) {
    return known(in->sample->zswap.shrinker_enabled) && kind_of(in)->host != HOST_APP_CONTAINER;
}

void check_slow_waking(const struct doctor_input *in, struct finding *f) {
    const struct party *service = &in->day->slowest;

    if (service->amount < SLOW_SECONDS || !at_work(in->sample) || !can_protect(in) ||
        (in->config && config_match(in->config, RULE_WRITEBACK, service->path, service->name)))
        return;
    f->severity = service->amount >= GRAVE_SECONDS ? SEVERITY_WARNING : SEVERITY_INFO;
    say(f,
        "%s waited %s for its pages to come back from disk. With writeback = protect they stay in RAM, "
        "compressed.",
        shown(party_title(service)).text, format_seconds(service->amount).text);
    fix_rule(in, f, strlen(party_title(service)) < PARTY_TEXT_SIZE - 1 ? party_title(service) : NULL,
             "writeback", "protect");
}

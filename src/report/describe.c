/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "report/describe.h"

#include <math.h>
#include <stdarg.h>

#include "base/escape.h"
#include "base/macro.h"

static _printf_(2, 3) void append(struct long_text *out, const char *format, ...) {
    size_t length = strlen(out->text);
    va_list list;

    va_start(list, format);
    vsnprintf(out->text + length, sizeof(out->text) - length, format, list);
    va_end(list);
}

/* Takes a suffix off the first *length bytes of a name, if it is there. */
static bool strip(const char *name, size_t *length, const char *suffix) {
    size_t n = strlen(suffix);

    if (*length <= n || memcmp(name + *length - n, suffix, n) != 0)
        return false;
    *length -= n;
    return true;
}

static struct short_text format_number(double value, const char *unit) {
    struct short_text out;

    snprintf(out.text, sizeof(out.text), value > -100 && value < 100 ? "%.3g%s" : "%.0f%s", value, unit);
    return out;
}

/* Shortens *length to the name without its unit. */
static struct short_text format_quantity(const char *name, size_t *length, double value) {
    bool is_amount = value >= 0 && value < 1e19;

    if (is_amount && strip(name, length, "_bytes"))
        return format_bytes((uint64_t)value);
    if (is_amount && strip(name, length, "_usec"))
        return format_duration((uint64_t)value);
    if (is_amount && value < 1e13 && strip(name, length, "_seconds"))
        return format_duration((uint64_t)(value * USEC_PER_SEC));
    if (strip(name, length, "_percent"))
        return format_number(value, "%");
    if (strip(name, length, "_pages"))
        return format_number(value, " pages");
    return format_number(value, "");
}

static void append_evidence(struct long_text *out, const struct evidence *evidence) {
    const char *name = evidence->name, *per = "";
    size_t length = strlen(name);

    /* A loss adds up the time of all tasks, so as percentages the losses could come to over 100. */
    if (isfinite(evidence->value) && strip(name, &length, "_loss_percent")) {
        append(out, "tasks waiting for %.*s %.2f", (int)length, name, evidence->value / 100);
        return;
    }
    if (strip(name, &length, "_per_second"))
        per = "/s";
    else if (strip(name, &length, "_per_page"))
        per = "/page";

    struct short_text quantity = format_quantity(name, &length, evidence->value);
    for (size_t i = 0; i < length; i++)
        append(out, "%c", name[i] == '_' ? ' ' : name[i]);
    if (isfinite(evidence->value))
        append(out, " %s%s", quantity.text, per);
    else
        append(out, " unknown");
}

static struct short_text format_value(enum knob knob, const char *value) {
    struct short_text out;

    if (!*value)
        value = "unknown";
    else if (knob_type(knob) == KNOB_TYPE_BYTES && known(knob_parse_bytes(value)))
        return format_bytes(knob_parse_bytes(value));
    else if (knob_type(knob) == KNOB_TYPE_BOOLEAN)
        value = streq(value, "0") ? "off" : "on";
    escape_into(out.text, sizeof(out.text), value);
    return out;
}

struct long_text describe_decision(const struct decision *d, const char *cgroup) {
    struct long_text out = {""};

    append(&out, "%s ", knob_name(d->knob));
    if (!knob_is_action(d->knob))
        append(&out, "%s -> ", format_value(d->knob, d->from).text);
    append(&out, "%s", format_value(d->knob, d->to).text);
    if (cgroup && *cgroup) {
        char name[sizeof(out.text) / 2]; /* leaves room for the reason */
        bool cut = escape_into(name, sizeof(name), cgroup) >= sizeof(name);

        append(&out, " %s %s%s", d->knob == KNOB_RECLAIM ? "from" : "for", name, cut ? "..." : "");
    }
    append(&out, ": %s", reason_text(d->reason));
    for (size_t i = 0; i < d->n_evidence; i++) {
        append(&out, "%s", i == 0 ? " (" : ", ");
        append_evidence(&out, &d->evidence[i]);
    }
    if (d->n_evidence > 0)
        append(&out, ")");
    return out;
}

struct unit_text describe_party(const struct party *party) {
    const char *title = party_title(party), *unit = startswith(title, "system.slice/");
    struct unit_text out;

    if (startswith(title, "user.slice/") || (unit && strchr(unit, '/')))
        unit = strrchr(title, '/') + 1;
    if (escape_into(out.text, sizeof(out.text) - strlen("..."), unit && strchr(unit, '.') ? unit : title) >=
        sizeof(out.text) - strlen("..."))
        memcpy(out.text + strlen(out.text), "...", sizeof("..."));
    return out;
}

static const char *joint(size_t i, size_t n) {
    return i == 0 ? "" : i + 1 < n ? ", " : " and ";
}

/* Those with under a hundredth of the first one's amount are left out. */
static size_t count_told(const struct party *list, size_t most, double least) {
    size_t n = 0;

    while (n < most && list[n].amount >= MAX(least, list[0].amount / 100))
        n++;
    return n;
}

static void append_waiters(struct long_text *out, const struct tally *shortage) {
    size_t n = count_told(shortage->waiters, 3, 0.05);

    for (size_t i = 0; i < n; i++)
        append(out, "%s%s waited %s%s", joint(i, n), describe_party(&shortage->waiters[i]).text,
               format_seconds(shortage->waiters[i].amount).text,
               shortage->waiters[i].limited ? " at a memory limit" : "");
    if (n == 0)
        append(out, "Programs waited %s", format_seconds(shortage->totals.figures[FIGURE_LOST]).text);
    append(out, ".");
}

struct long_text describe_shortage(const struct tally *shortage) {
    const double *figures = shortage->totals.figures;
    size_t n = count_told(shortage->causes, 2, 1), n_deeds = (size_t)__builtin_popcount(shortage->deeds);
    struct long_text out = {""};

    for (size_t i = 0; i < n; i++)
        append(&out, "%s%s grew by %s%s", joint(i, n), describe_party(&shortage->causes[i]).text,
               format_bytes((uint64_t)shortage->causes[i].amount).text, i + 1 == n ? ". " : "");
    append_waiters(&out, shortage);
    if (figures[FIGURE_WRITTEN] >= MIB)
        append(&out, " %s went to disk.", format_bytes((uint64_t)figures[FIGURE_WRITTEN]).text);
    else if (figures[FIGURE_MOVED] >= MIB)
        append(&out, " %s was swapped out, and none of it to disk.",
               format_bytes((uint64_t)figures[FIGURE_MOVED]).text);
    for (size_t deed = 0, i = 0; deed < DEED_COUNT; deed++)
        if (shortage->deeds >> deed & 1) {
            append(&out, "%s%s%s", i == 0 ? " zswapd " : joint(i, n_deeds), deed_text(deed),
                   i + 1 == n_deeds ? "." : "");
            i++;
        }
    if (figures[FIGURE_KILLS] > 0)
        append(&out, " The kernel killed %.0f process%s.", figures[FIGURE_KILLS],
               figures[FIGURE_KILLS] == 1 ? "" : "es");
    return out;
}

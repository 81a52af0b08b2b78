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

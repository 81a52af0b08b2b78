/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapctl/status-text.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>

#include "host/figures.h"
#include "zswapctl/terminal.h"

#define BAR_COLUMNS 40
#define OVERRIDES_SHOWN 3 /* more would push the headline off a screen of 24 lines */

void print_row(FILE *out, const char *label, const char *format, ...) {
    char text[4096];
    va_list list;

    va_start(list, format);
    vsnprintf(text, sizeof(text), format, list);
    va_end(list);
    fprintf(out, "%s%-*s%s", colour(COLOUR_BOLD), LABEL_COLUMNS, label, colour(COLOUR_RESET));
    print_wrapped(out, LABEL_COLUMNS, text);
}

static struct short_text bytes_of(struct json_object *object, const char *key) {
    return format_bytes(json_get_uint(object, key));
}

void print_status_headline(FILE *out, struct json_object *status) {
    const char *state = json_get_word(status, "state");
    enum colour tint = streq(state, activity_name(ACTIVITY_INACTIVE)) ? COLOUR_RED : COLOUR_GREEN;
    const char *verdict = json_get_text(json_get(status, "verdict"), "message");
    char text[512];

    if (verdict)
        print_wrapped(out, 0, verdict);
    snprintf(text, sizeof(text), "%szswap is %s%s%s: %s.", colour(COLOUR_BOLD), colour(tint), state,
             colour(COLOUR_RESET), json_get_word(status, "message"));
    print_wrapped(out, 0, text);
    fputc('\n', out);
}

static void print_saved(FILE *out, struct json_object *pool) {
    uint64_t stored_bytes = json_get_uint(pool, "stored_bytes");

    if (!known(stored_bytes))
        print_row(out, "RAM saved", "unknown: this kernel shows the pool's size to root only, in debugfs");
    else if (stored_bytes == 0)
        print_row(out, "RAM saved", "none: the pool is empty");
    else if (json_get_uint(pool, "saved_bytes") == 0 &&
             or_zero(json_get_uint(pool, "gap_bytes")) > json_get_uint(pool, "size_bytes") / 4)
        print_row(
            out, "RAM saved",
            "none for now: %s is compressed into %s, but pages that have left the pool have left %s of gaps "
            "in it",
            format_bytes(stored_bytes).text,
            format_bytes(difference(json_get_uint(pool, "size_bytes"), json_get_uint(pool, "gap_bytes")))
                .text,
            bytes_of(pool, "gap_bytes").text);
    else if (json_get_uint(pool, "saved_bytes") == 0)
        print_row(out, "RAM saved", "none: the pool takes %s to hold %s", bytes_of(pool, "size_bytes").text,
                  format_bytes(stored_bytes).text);
    else
        print_row(out, "RAM saved", "%s%s%s: %s is compressed into %s (%s)", colour(COLOUR_GREEN),
                  bytes_of(pool, "saved_bytes").text, colour(COLOUR_RESET), format_bytes(stored_bytes).text,
                  bytes_of(pool, "size_bytes").text, format_ratio(json_get_real(pool, "ratio")).text);
}

static void print_pool(FILE *out, struct json_object *pool, struct json_object *zswap) {
    uint64_t size_bytes = json_get_uint(pool, "size_bytes"), limit_bytes = json_get_uint(pool, "limit_bytes");
    uint64_t resume_bytes = json_get_uint(pool, "resume_bytes");
    bool tight = known(size_bytes) && size_bytes > resume_bytes;

    if (!known(limit_bytes))
        return;
    print_row(out, "Pool", "[%s%s%s] %s of %s", colour(tight ? COLOUR_YELLOW : COLOUR_GREEN),
              format_marked_bar(quotient(size_bytes, MAX(limit_bytes, 1)),
                                quotient(resume_bytes, limit_bytes), BAR_COLUMNS)
                  .text,
              colour(COLOUR_RESET), format_bytes(size_bytes).text, format_bytes(limit_bytes).text);
    print_row(out, "", "the limit is %" PRIu64 "%% of RAM; once full, it resumes at %s (|)",
              json_get_uint(zswap, "max_pool_percent"), format_bytes(resume_bytes).text);
}

static void print_rest(FILE *out, struct json_object *swap, const char *key, const char *words) {
    if (or_zero(json_get_uint(swap, key)) >= MIB)
        print_row(out, "", "another %s %s", bytes_of(swap, key).text, words);
}

static void print_swap(FILE *out, struct json_object *swap) {
    if (json_get_uint(swap, "total_bytes") == 0)
        print_row(out, "Swap", "none");
    else if (or_zero(json_get_uint(swap, "used_bytes")) == 0 || !known(json_get_uint(swap, "on_disk_bytes")))
        print_row(out, "Swap", "%s of %s used", bytes_of(swap, "used_bytes").text,
                  bytes_of(swap, "total_bytes").text);
    else
        print_row(out, "Swap", "%s of %s used: %s in zswap, %s on disk", bytes_of(swap, "used_bytes").text,
                  bytes_of(swap, "total_bytes").text, bytes_of(swap, "in_zswap_bytes").text,
                  bytes_of(swap, "on_disk_bytes").text);
    print_rest(out, swap, "on_zram_bytes", "is on zram");
    print_rest(out, swap, "zero_bytes", "is pages of zeros, which take no room anywhere");
    print_rest(out, swap, "cached_bytes", "is back in RAM, but still holds its place in swap");
}

static struct short_text bytes_of_pages(struct json_object *status, const char *counter) {
    uint64_t pages = json_get_uint(json_get(status, "counters"), counter);

    return format_bytes(known(pages) ? pages * json_get_uint(json_get(status, "memory"), "page_bytes")
                                     : UNKNOWN);
}

static void print_traffic(FILE *out, struct json_object *status) {
    struct json_object *counters = json_get(status, "counters");
    double hit_ratio = json_get_real(json_get(status, "pool"), "hit_ratio");

    if (!isnan(hit_ratio))
        print_row(out, "Swap-ins", "%s served from RAM since boot (%s; %s from disk)",
                  format_percent(hit_ratio).text, bytes_of_pages(status, "zswap_in_pages").text,
                  bytes_of_pages(status, "disk_in_pages").text);
    if (or_zero(json_get_uint(counters, "zswap_out_pages")) +
        or_zero(json_get_uint(counters, "disk_out_pages")))
        print_row(out, "Swap-outs", "%s to the pool and %s to disk since boot",
                  bytes_of_pages(status, "zswap_out_pages").text,
                  bytes_of_pages(status, "disk_out_pages").text);
}

static void print_pressure(FILE *out, struct json_object *pressure) {
    if (!pressure)
        print_row(out, "Pressure", "unknown: the kernel's PSI is off");
    else if (json_get_real(pressure, "some_avg10") < 0.05)
        print_row(out, "Pressure", "none: no task waited for memory in the last 10s");
    else
        print_row(out, "Pressure", "tasks waited for memory %s of the last 10s; all of them, %s",
                  format_percent(json_get_real(pressure, "some_avg10") / 100).text,
                  format_percent(json_get_real(pressure, "full_avg10") / 100).text);
}

static void print_settings(FILE *out, struct json_object *zswap) {
    const char *zpool = json_get_text(zswap, "zpool");
    uint64_t shrinker = json_get_uint(zswap, "shrinker_enabled");

    print_row(out, "Settings", "compressor %s%s%s%s%s", json_get_word(zswap, "compressor"),
              zpool ? ", zpool " : "", zpool ? zpool : "", known(shrinker) ? ", shrinker " : "",
              known(shrinker) ? format_switch(shrinker).text : "");
}

void print_status_figures(FILE *out, struct json_object *status) {
    struct json_object *zswap = json_get(status, "zswap"), *pool = json_get(status, "pool");

    /* Turning zswap off does not empty the pool. */
    if (streq(json_get_word(status, "state"), activity_name(ACTIVITY_INACTIVE)) &&
        or_zero(json_get_uint(pool, "stored_bytes")) == 0) {
        print_swap(out, json_get(status, "swap"));
        return;
    }
    print_saved(out, pool);
    print_pool(out, pool, zswap);
    print_swap(out, json_get(status, "swap"));
    print_traffic(out, status);
    print_pressure(out, json_get(status, "pressure"));
    print_settings(out, zswap);
}

struct short_text format_age(struct json_object *decision) {
    double seconds = (double)time(NULL) - json_get_real(decision, "timestamp_seconds");

    return format_duration(seconds > 0 ? (uint64_t)(seconds + 1) * USEC_PER_SEC : USEC_PER_SEC);
}

static void print_overrides(FILE *out, struct json_object *overrides) {
    size_t n = json_length(overrides), shown = n > OVERRIDES_SHOWN ? OVERRIDES_SHOWN - 1 : n;

    for (size_t i = 0; i < shown; i++) {
        struct json_object *override = json_object_array_get_idx(overrides, i);
        uint64_t seconds = json_get_uint(override, "remaining_seconds");
        const char *cgroup = json_get_text(override, "cgroup");

        print_row(out, i == 0 ? "Overrides" : "", "%s = %s%s%s, %s%s", json_get_word(override, "key"),
                  json_get_word(override, "value"), cgroup ? " for " : "", cgroup ? cgroup : "",
                  known(seconds) ? format_duration(seconds * USEC_PER_SEC).text : "until reboot",
                  known(seconds) ? " left" : "");
    }
    if (shown < n)
        print_row(out, "", "and %zu more, which \"zswapctl status --json\" lists", n - shown);
}

static void print_running(FILE *out, struct json_object *daemon, bool has_module) {
    uint64_t shielded = or_zero(json_get_uint(daemon, "shielded_cgroups"));
    struct json_object *bound = json_get(daemon, "bound"), *drain = json_get(daemon, "drain");
    const char *mode = json_get_text(daemon, "mode");
    char shields[64] = "";

    if (shielded > 0)
        snprintf(shields, sizeof(shields), "; keeps %" PRIu64 " cgroup%s off the disk", shielded,
                 shielded == 1 ? "" : "s");
    print_row(out, "zswapd", "running for %s%s%s%s",
              format_duration(json_get_uint(daemon, "uptime_seconds") * USEC_PER_SEC).text,
              has_module ? ", with zswapmon" : "",
              json_get_uint(daemon, "dry_run") == 1 ? ", as a dry run that changes nothing" : "", shields);
    if (mode)
        print_row(out, "", "in mode %s: %s", mode, json_get_word(daemon, "mode_message"));
    if (bound)
        print_row(out, "", "keeps the pool's limit to %" PRIu64 "%% or less: %s",
                  json_get_uint(bound, "max_pool_percent"), json_get_word(bound, "message"));
    if (drain)
        print_row(out, "", "holds a drain to %s%s", format_bytes(json_get_uint(drain, "target_bytes")).text,
                  json_get_uint(drain, "for_hibernation") == 1 ? ", for hibernation" : "");
    if (json_get_uint(daemon, "reload_failed") == 1)
        print_row(out, "", "%sthe last reload was refused%s; see \"zswapctl config check\"",
                  colour(COLOUR_RED), colour(COLOUR_RESET));
}

struct long_text describe_cold(struct json_object *cold) {
    struct long_text out;

    snprintf(out.text, sizeof(out.text), "%s freed, for %.1fs of stall (%.2g%% lately, of %.2g%%)",
             bytes_of(cold, "freed_bytes").text, json_get_real(cold, "stall_seconds"),
             json_get_real(cold, "stall_percent"), json_get_real(cold, "stall_limit_percent"));
    return out;
}

static void print_cold(FILE *out, struct json_object *cold) {
    struct json_object *largest = json_get(cold, "largest");
    uint64_t n = or_zero(json_get_uint(cold, "cgroups"));

    if (n > 1)
        print_row(out, "Cold", "%s freed in %" PRIu64 " cgroups", bytes_of(cold, "freed_bytes").text, n);
    for (size_t i = 0; i < json_length(largest); i++) {
        struct json_object *row = json_object_array_get_idx(largest, i);

        print_row(out, n == 1 ? "Cold" : "", "%s: %s", json_get_word(row, "cgroup"), describe_cold(row).text);
    }
}

static void print_compressors(FILE *out, struct json_object *daemon) {
    struct json_object *status = json_get(daemon, "compressors"),
                       *candidates = json_get(status, "candidates");

    if (!streq(json_get_word(json_get(daemon, "steering"), "compressor"), "auto"))
        return;
    print_row(out, "Compressor", "%s", json_get_word(status, "message"));
    for (size_t i = 0; i < json_length(candidates); i++) {
        struct json_object *c = json_object_array_get_idx(candidates, i);

        if (json_get_uint(c, "available") == 1)
            print_row(out, "", "%-8s about %s and %.0f us a page; would lose %s of the time",
                      json_get_word(c, "name"), format_ratio(json_get_real(c, "ratio")).text,
                      json_get_real(c, "page_usec"),
                      format_percent(json_get_real(c, "loss_percent") / 100).text);
    }
}

void print_status_daemon(FILE *out, struct json_object *status) {
    struct json_object *daemon = json_get(status, "daemon"), *last = json_get(daemon, "last_decision");
    const char *error = json_get_text(last, "error");

    if (json_get_text(daemon, "config_error")) {
        print_row(out, "zswapd", "%scannot start%s: %s", colour(COLOUR_RED), colour(COLOUR_RESET),
                  json_get_text(daemon, "config_error"));
        return;
    }
    if (json_get_uint(daemon, "running") != 1) {
        print_row(out, "zswapd", "not running; start it with \"systemctl enable --now zswapd\"");
        return;
    }
    if (json_get_uint(daemon, "responding") != 1) {
        print_row(out, "zswapd", "%s%s%s", colour(COLOUR_YELLOW), json_get_word(daemon, "error"),
                  colour(COLOUR_RESET));
        return;
    }
    print_running(out, daemon, json_get(status, "module"));
    print_cold(out, json_get(daemon, "cold"));
    if (!streq(json_get_word(status, "state"), activity_name(ACTIVITY_INACTIVE)))
        print_compressors(out, daemon);
    print_overrides(out, json_get(daemon, "overrides"));
    if (last)
        print_row(out, "Decided", "%s ago, %s%s%s", format_age(last).text, json_get_word(last, "message"),
                  error ? "; it failed: " : "", error ? error : "");
    else
        print_row(out, "Decided", "nothing yet");
}

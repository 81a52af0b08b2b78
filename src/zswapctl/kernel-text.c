/* SPDX-License-Identifier: GPL-2.0-or-later */
#include <inttypes.h>
#include <limits.h>

#include "base/escape.h"
#include "base/macro.h"
#include "zswapctl/kernel.h"
#include "zswapctl/terminal.h"

#define BAR_COLUMNS 40

static struct short_text format_nsec(double nsec) {
    static const char *const units[] = {"ns", "us", "ms", "s"};
    struct short_text result;
    size_t unit = 0;

    for (; nsec >= 999.5 && unit + 1 < ELEMENTSOF(units); unit++)
        nsec /= 1000;
    snprintf(result.text, sizeof(result.text), "%.*f %s", nsec < 9.95, nsec, units[unit]);
    return result;
}

static struct short_text format_exact_bytes(double bytes) {
    struct short_text result;

    snprintf(result.text, sizeof(result.text), "%.0f B", bytes);
    return result;
}

static void print_title(const char *title) {
    printf("%s%s%s", colour(COLOUR_BOLD), title, colour(COLOUR_RESET));
}

static void print_totals(const struct module_sample *module, uint64_t window_usec) {
    print_title(window_usec ? "Pages in the last " : "Pages since zswapmon was loaded");
    puts(window_usec ? format_duration(window_usec).text : "");
    printf("  Out  %" PRIu64 " stored, %" PRIu64 " rejected (%" PRIu64 " of them in large folios)\n",
           module->stored_pages, module->rejected_pages, module->rejected_large_pages);
    printf("  In   %" PRIu64 " from the pool (%s), %" PRIu64 " from disk\n", module->loaded_pages,
           format_percent(measured_hit_rate(module)).text, module->disk_in_pages);
    if (module->missed_probes)
        printf("  %s%" PRIu64 " calls were missed, so these are too low.%s\n", colour(COLOUR_YELLOW),
               module->missed_probes, colour(COLOUR_RESET));
    for (unsigned bit = 0; kernel_probe_name(bit); bit++)
        if (module->lacking_probes >> bit & 1)
            printf("  %sThere is no probe for %s, so what needs it is left out; dmesg says why.%s\n",
                   colour(COLOUR_YELLOW), kernel_probe_name(bit), colour(COLOUR_RESET));
}

static void print_histogram(const char *title, const struct histogram *histogram,
                            struct short_text (*format)(double)) {
    uint64_t count = histogram_count(histogram), seen = 0;

    putchar('\n');
    print_title(title);
    if (!count) {
        puts(": no samples yet");
        return;
    }
    printf(": mean %s, %" PRIu64 " samples\n", format(curve_mean(histogram)).text, count);
    for (size_t i = 0; seen < count; i++) {
        double share = (double)histogram->counts[i] / (double)count;
        bool bounded = known(histogram->bounds[i]);

        seen += histogram->counts[i];
        if (seen)
            printf("  %5s %7s  %s %5s\n", bounded ? "up to" : "",
                   bounded ? format((double)histogram->bounds[i]).text : "more",
                   format_bar(share, BAR_COLUMNS).text, format_percent(share).text);
    }
}

static void print_curve(const struct sample *sample) {
    uint64_t count = histogram_count(&sample->module.refault_age_bytes);

    putchar('\n');
    print_title("Estimated hit rate by pool size");
    if (count < CURVE_SAMPLES_MIN) {
        printf(": %" PRIu64 " samples so far, and it needs %d\n", count, CURVE_SAMPLES_MIN);
        return;
    }
    printf(": %" PRIu64 " samples\n", count);
    for (uint64_t percent = 1; percent <= 100; percent++) {
        if (!on_curve(sample, percent, percent <= 30 ? CURVE_STEP_PERCENT : 2 * CURVE_STEP_PERCENT))
            continue;
        uint64_t pool_bytes = pool_bytes_at(sample, percent);
        double share = curve_hit_rate(sample, pool_bytes);
        printf("  %4" PRIu64 "%% %7s  %s %5s%s\n", percent, format_size(pool_bytes).text,
               format_bar(share, BAR_COLUMNS).text, format_percent(share).text,
               percent == sample->zswap.max_pool_percent ? "  the limit now" : "");
    }
    fputs("  ", stdout);
    print_wrapped(
        stdout, 2,
        "With that limit the pool would serve about this share of swap-ins. A larger pool leaves less "
        "RAM for the rest, so there would be more of them.");
}

static struct short_text format_msec(double msec) {
    return format_duration((uint64_t)msec * USEC_PER_MSEC);
}

static void print_untouched(const struct reading *reading) {
    static const unsigned minutes[] = {UNTOUCHED_MINUTES};
    char path[PATH_MAX];

    print_title("\nShare of the pool that has not been touched for\n");
    for (size_t i = 0; i < ELEMENTSOF(minutes); i++)
        printf("%5u min", minutes[i]);
    putchar('\n');
    for (const struct ages_sample *ages = reading->ages; ages < reading->ages + reading->n_ages; ages++) {
        const struct cgroup_sample *cgroup = kernel_cgroup_of(reading, ages);

        if (ages->cgroup_id != 0 && (!cgroup || histogram_count(&ages->pool_msec) == 0))
            continue;
        for (size_t i = 0; i < ELEMENTSOF(minutes); i++)
            printf("%9s", format_percent(kernel_untouched(reading, ages, minutes[i])).text);
        escape_into(path, sizeof(path), cgroup ? cgroup_title(cgroup) : "(all)");
        printf("  %s\n", path);
    }
}

void kernel_print_text(const struct reading *reading) {
    const struct module_sample *module = &reading->sample.module;

    print_totals(module, reading->window_usec);
    print_histogram("Time to store a page", &module->store_nsec, format_nsec);
    print_histogram("Time to load a page", &module->load_nsec, format_nsec);
    print_histogram("Compressed size of a page", &module->compressed_bytes, format_exact_bytes);
    if (reading->n_ages > 0) {
        print_histogram("Time that a page was out when it came back", &reading->ages[0].return_msec,
                        format_msec);
        print_untouched(reading);
    } else {
        puts("\nThe loaded zswapmon is too old to tell the ages of pages; reload it.");
    }
    print_curve(&reading->sample);
}

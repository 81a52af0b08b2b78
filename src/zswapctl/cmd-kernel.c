/* SPDX-License-Identifier: GPL-2.0-or-later */
#include <errno.h>
#include <inttypes.h>
#include <math.h>

#include "base/log.h"
#include "host/module.h"
#include "zswapctl/command.h"
#include "zswapctl/curve.h"
#include "zswapctl/terminal.h"

#define BAR_COLUMNS 40
#define CURVE_STEP_PERCENT 5

static uint64_t pool_bytes_at(const struct sample *sample, uint64_t percent) {
    return known(sample->memory.total_bytes) ? sample->memory.total_bytes * percent / 100 : UNKNOWN;
}

static bool on_curve(const struct sample *sample, uint64_t percent, uint64_t step) {
    return percent % step == 0 || percent == sample->zswap.max_pool_percent;
}

static double measured_hit_rate(const struct module_sample *module) {
    uint64_t pages = module->loaded_pages + module->disk_in_pages;

    return pages ? (double)module->loaded_pages / (double)pages : NAN;
}

static void add_histogram(struct json_object *parent, const char *key, const struct histogram *histogram) {
    struct json_object *object = json_add_object(parent, key);

    json_add_uint(object, "count", curve_count(histogram));
    json_add_uint(object, "sum", histogram->sum);
    struct json_object *buckets = json_add_array(object, "buckets");
    for (size_t i = 0; i < histogram->n_buckets; i++) {
        struct json_object *bucket = json_add_object(buckets, NULL);

        json_add_uint(bucket, "at_most", histogram->bounds[i]);
        json_add_uint(bucket, "count", histogram->counts[i]);
    }
}

static void add_hit_rate(struct json_object *document, const struct sample *sample) {
    struct json_object *object = json_add_object(document, "hit_rate");

    json_add_real(object, "measured", measured_hit_rate(&sample->module));
    json_add_real(object, "allocator_overhead", curve_overhead(sample));
    struct json_object *curve = json_add_array(object, "curve");
    for (uint64_t percent = 1; percent <= 100; percent++) {
        if (!on_curve(sample, percent, CURVE_STEP_PERCENT))
            continue;
        struct json_object *point = json_add_object(curve, NULL);
        json_add_uint(point, "pool_percent", percent);
        json_add_uint(point, "pool_bytes", pool_bytes_at(sample, percent));
        json_add_real(point, "estimate", curve_hit_rate(sample, pool_bytes_at(sample, percent)));
    }
}

static int show_json(const struct sample *sample) {
    _cleanup_json_ struct json_object *document = json_new_document();
    const struct module_sample *module = &sample->module;

    struct json_object *totals = json_add_module_totals(document, module);
    json_add_uint(totals, "rejected_large_pages", module->rejected_large_pages);
    json_add_uint(totals, "disk_in_pages", module->disk_in_pages);

    struct json_object *histograms = json_add_object(document, "histograms");
    add_histogram(histograms, "store_nsec", &module->store_nsec);
    add_histogram(histograms, "load_nsec", &module->load_nsec);
    add_histogram(histograms, "compressed_bytes", &module->compressed_bytes);
    add_histogram(histograms, "refault_age_bytes", &module->refault_age_bytes);

    add_hit_rate(document, sample);
    return print_json(document);
}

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

static void print_totals(const struct module_sample *module) {
    print_title("Pages since zswapmon was loaded\n");
    printf("  Out  %" PRIu64 " stored, %" PRIu64 " rejected (%" PRIu64 " of them in large folios)\n",
           module->stored_pages, module->rejected_pages, module->rejected_large_pages);
    printf("  In   %" PRIu64 " from the pool (%s), %" PRIu64 " from disk\n", module->loaded_pages,
           format_percent(measured_hit_rate(module)).text, module->disk_in_pages);
    if (module->missed_probes)
        printf("  %s%" PRIu64 " calls were missed, so these are too low.%s\n", colour(COLOUR_YELLOW),
               module->missed_probes, colour(COLOUR_RESET));
}

static void print_histogram(const char *title, const struct histogram *histogram,
                            struct short_text (*format)(double)) {
    uint64_t count = curve_count(histogram), seen = 0;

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
    uint64_t count = curve_count(&sample->module.refault_age_bytes);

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
    print_wrapped(stdout, 2,
                  "A pool of that share of RAM, evicting its oldest pages first, would have served about "
                  "this share of these swap-ins. A real one serves fewer while it holds cold pages, and a "
                  "larger one leaves less RAM for everything else.");
}

static void explain(int error) {
    if (error == -ENOENT)
        log_error("The zswapmon module is not loaded. Install zswapd-dkms and run \"modprobe zswapmon\"; "
                  "under Secure Boot, sign it first (see module.md in the documentation).");
    else if (error == -EPERM)
        log_error("Reading zswapmon needs CAP_NET_ADMIN, as it tells of other users' memory. Run as root.");
    else if (error == -EPROTONOSUPPORT)
        log_error(
            "The loaded zswapmon is of another version. Reload it: \"rmmod zswapmon; modprobe zswapmon\".");
    else
        log_error_errno(error, "Cannot read zswapmon: %m");
}

static int run(const struct arguments *arguments) {
    _cleanup_(module_client_freep) struct module_client *client = NULL;
    _cleanup_(host_freep) struct host *host = NULL;
    struct sample sample;

    if (take_sample(NULL, 0, &host, &sample) < 0)
        return EXIT_FAILURE;
    /* A sample does not say why it lacks the module's figures. */
    int r = module_client_new(&client);
    if (r >= 0)
        r = module_read(client, &sample.module);
    if (r < 0) {
        explain(r);
        return EXIT_FAILURE;
    }
    if (arguments->json)
        return show_json(&sample);

    print_totals(&sample.module);
    print_histogram("Time to store a page", &sample.module.store_nsec, format_nsec);
    print_histogram("Time to load a page", &sample.module.load_nsec, format_nsec);
    print_histogram("Compressed size of a page", &sample.module.compressed_bytes, format_exact_bytes);
    print_curve(&sample);
    return EXIT_SUCCESS;
}

const struct command command_kernel = {
    .name = "kernel",
    .summary = "Show latencies, sizes and the hit rate by pool size",
    .help = "Draws what the zswapmon module has seen since it was loaded: how long stores\n"
            "and loads take, how well pages compress, and what share of swap-ins a pool of\n"
            "another size would have served. It needs the module, and root.\n",
    .example = "zswapctl kernel\n"
               "# Would a pool of 40% help?\n"
               "zswapctl kernel --json | jq '.hit_rate.curve[] | select(.pool_percent == 40)'\n",
    .options = OPTION_JSON,
    .run = run,
};

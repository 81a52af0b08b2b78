/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapctl/command.h"
#include "zswapctl/kernel.h"

static void add_histogram(struct json_object *parent, const char *key, const struct histogram *histogram) {
    if (histogram->n_buckets == 0) {
        json_add(parent, key, NULL);
        return;
    }

    struct json_object *object = json_add_object(parent, key);
    json_add_uint(object, "count", histogram_count(histogram));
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

static void add_ages(struct json_object *object, const struct reading *reading,
                     const struct ages_sample *ages) {
    static const unsigned minutes[] = {UNTOUCHED_MINUTES};
    struct json_object *untouched = json_add_array(object, "untouched");

    for (size_t i = 0; i < ELEMENTSOF(minutes); i++) {
        struct json_object *point = json_add_object(untouched, NULL);

        json_add_uint(point, "minutes", minutes[i]);
        json_add_real(point, "share", kernel_untouched(reading, ages, minutes[i]));
    }
    json_add_uint(object, "sample_pages", ages->sample_pages);
    add_histogram(object, "return_msec", &ages->return_msec);
    add_histogram(object, "load_msec", &ages->load_msec);
    add_histogram(object, "pool_msec", &ages->pool_msec);
}

static void add_all_ages(struct json_object *document, const struct reading *reading) {
    struct json_object *array = json_add_array(document, "ages");

    for (const struct ages_sample *ages = reading->ages; ages < reading->ages + reading->n_ages; ages++) {
        const struct cgroup_sample *cgroup = kernel_cgroup_of(reading, ages);

        if (ages->cgroup_id != 0 && !cgroup)
            continue;
        struct json_object *object = json_add_object(array, NULL);
        json_add_escaped(object, "cgroup", cgroup ? cgroup->path : NULL);
        add_ages(object, reading, ages);
    }
}

int kernel_print_json(const struct reading *reading) {
    _cleanup_json_ struct json_object *document = json_new_document();
    const struct sample *sample = &reading->sample;
    const struct module_sample *module = &sample->module;

    struct json_object *totals = json_add_module_totals(document, module);
    json_add_uint(totals, "rejected_large_pages", module->rejected_large_pages);
    json_add_uint(totals, "disk_in_pages", module->disk_in_pages);

    struct json_object *lacking = json_add_array(totals, "lacking_probes");
    for (unsigned bit = 0; kernel_probe_name(bit); bit++)
        if (module->lacking_probes >> bit & 1)
            json_add_text(lacking, NULL, kernel_probe_name(bit));

    struct json_object *histograms = json_add_object(document, "histograms");
    add_histogram(histograms, "store_nsec", &module->store_nsec);
    add_histogram(histograms, "load_nsec", &module->load_nsec);
    add_histogram(histograms, "compressed_bytes", &module->compressed_bytes);
    add_histogram(histograms, "refault_age_bytes", &module->refault_age_bytes);
    add_histogram(histograms, "refault_depth_bytes", &module->refault_depth_bytes);

    add_hit_rate(document, sample);
    add_all_ages(document, reading);
    return print_json(document);
}

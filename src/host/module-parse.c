/* SPDX-License-Identifier: GPL-2.0-or-later */
#include <errno.h>

#include "host/module-link.h"
#include "uapi/zswapmon.h"

_Static_assert(ZSWAPMON_BUCKETS_MAX <= HISTOGRAM_BUCKETS_MAX, "a sample must hold any histogram");

static bool has_size(const struct nlattr *attribute, size_t size) {
    return attribute && (size_t)nla_len(attribute) == size;
}

static bool has_text(const struct nlattr *attribute, const char *text) {
    return has_size(attribute, strlen(text) + 1) && memcmp(nla_data(attribute), text, strlen(text) + 1) == 0;
}

static bool get_u64(const struct nlattr *attribute, uint64_t *ret) {
    if (!has_size(attribute, sizeof(*ret)))
        return false;
    *ret = nla_get_u64(attribute);
    return true;
}

static uint32_t find_group(struct nlattr *groups) {
    struct nlattr *group, *fields[CTRL_ATTR_MCAST_GRP_MAX + 1];
    int left;

    if (!groups)
        return 0;
    nla_for_each_nested (group, groups, left)
        if (nla_parse_nested(fields, CTRL_ATTR_MCAST_GRP_MAX, group, NULL) >= 0 &&
            has_text(fields[CTRL_ATTR_MCAST_GRP_NAME], ZSWAPMON_GROUP_NAME) &&
            has_size(fields[CTRL_ATTR_MCAST_GRP_ID], sizeof(uint32_t)))
            return nla_get_u32(fields[CTRL_ATTR_MCAST_GRP_ID]);
    return 0;
}

int module_parse_family(struct nlmsghdr *message, struct module_family *ret) {
    struct nlattr *fields[CTRL_ATTR_MAX + 1];

    if (genlmsg_parse(message, 0, fields, CTRL_ATTR_MAX, NULL) < 0 ||
        !has_text(fields[CTRL_ATTR_FAMILY_NAME], ZSWAPMON_FAMILY_NAME) ||
        !has_size(fields[CTRL_ATTR_FAMILY_ID], sizeof(uint16_t)) ||
        !has_size(fields[CTRL_ATTR_VERSION], sizeof(uint32_t)))
        return 0;
    *ret = (struct module_family){
        .id = nla_get_u16(fields[CTRL_ATTR_FAMILY_ID]),
        .version = nla_get_u32(fields[CTRL_ATTR_VERSION]),
        .group = find_group(fields[CTRL_ATTR_MCAST_GROUPS]),
    };
    return 1;
}

static bool get_histogram(struct nlattr *nest, struct histogram *histogram) {
    struct nlattr *fields[ZSWAPMON_H_MAX + 1];

    if (!nest || nla_parse_nested(fields, ZSWAPMON_H_MAX, nest, NULL) < 0 || !fields[ZSWAPMON_H_BOUNDS])
        return false;
    size_t n = (size_t)nla_len(fields[ZSWAPMON_H_BOUNDS]) / sizeof(uint64_t), size = n * sizeof(uint64_t);
    if (n == 0 || n > ZSWAPMON_BUCKETS_MAX || !has_size(fields[ZSWAPMON_H_COUNTS], size))
        return false;

    histogram->n_buckets = n;
    memcpy(histogram->bounds, nla_data(fields[ZSWAPMON_H_BOUNDS]), size);
    memcpy(histogram->counts, nla_data(fields[ZSWAPMON_H_COUNTS]), size);
    for (size_t i = 1; i < n; i++)
        if (histogram->bounds[i] <= histogram->bounds[i - 1])
            return false;
    return !known(histogram->bounds[n - 1]) && get_u64(fields[ZSWAPMON_H_SUM], &histogram->sum);
}

static bool get_optional_histogram(struct nlattr *nest, struct histogram *histogram) {
    return !nest || get_histogram(nest, histogram);
}

int module_parse_stats(struct nlmsghdr *message, struct module_sample *ret) {
    struct nlattr *fields[ZSWAPMON_A_MAX + 1];
    struct module_sample sample = {.loaded = true};

    if (genlmsg_parse(message, 0, fields, ZSWAPMON_A_MAX, NULL) < 0 ||
        !get_u64(fields[ZSWAPMON_A_STORED_PAGES], &sample.stored_pages) ||
        !get_u64(fields[ZSWAPMON_A_REJECTED_PAGES], &sample.rejected_pages) ||
        !get_u64(fields[ZSWAPMON_A_REJECTED_LARGE_PAGES], &sample.rejected_large_pages) ||
        !get_u64(fields[ZSWAPMON_A_LOADED_PAGES], &sample.loaded_pages) ||
        !get_u64(fields[ZSWAPMON_A_DISK_IN_PAGES], &sample.disk_in_pages) ||
        !get_u64(fields[ZSWAPMON_A_MISSED_PROBES], &sample.missed_probes) ||
        !get_histogram(fields[ZSWAPMON_A_STORE_NSEC], &sample.store_nsec) ||
        !get_histogram(fields[ZSWAPMON_A_LOAD_NSEC], &sample.load_nsec) ||
        !get_histogram(fields[ZSWAPMON_A_COMPRESSED_BYTES], &sample.compressed_bytes) ||
        !get_histogram(fields[ZSWAPMON_A_REFAULT_AGE_BYTES], &sample.refault_age_bytes) ||
        !get_optional_histogram(fields[ZSWAPMON_A_REFAULT_DEPTH_BYTES], &sample.refault_depth_bytes))
        return -EBADMSG;
    get_u64(fields[ZSWAPMON_A_LACKING_PROBES], &sample.lacking_probes);
    *ret = sample;
    return 0;
}

int module_parse_ages(struct nlmsghdr *message, struct ages_sample *ret) {
    struct nlattr *fields[ZSWAPMON_A_MAX + 1];
    struct ages_sample ages = {0};

    if (genlmsg_parse(message, 0, fields, ZSWAPMON_A_MAX, NULL) < 0 ||
        !get_u64(fields[ZSWAPMON_A_SAMPLE_PAGES], &ages.sample_pages) ||
        !get_u64(fields[ZSWAPMON_A_RUNNING_MSEC], &ages.running_msec) ||
        !get_histogram(fields[ZSWAPMON_A_RETURN_AGE_MSEC], &ages.return_msec) ||
        !get_histogram(fields[ZSWAPMON_A_LOAD_AGE_MSEC], &ages.load_msec) ||
        !get_optional_histogram(fields[ZSWAPMON_A_POOL_AGE_MSEC], &ages.pool_msec))
        return -EBADMSG;
    get_u64(fields[ZSWAPMON_A_CGROUP_ID], &ages.cgroup_id);
    *ret = ages;
    return 0;
}

int module_parse_row(struct nlmsghdr *message, struct module_row *ret) {
    struct nlattr *fields[ZSWAPMON_A_MAX + 1];
    struct module_row row;
    uint64_t stored_pages, loaded_pages;

    if (genlmsg_parse(message, 0, fields, ZSWAPMON_A_MAX, NULL) < 0 ||
        !get_u64(fields[ZSWAPMON_A_CGROUP_ID], &row.id) ||
        !get_u64(fields[ZSWAPMON_A_STORED_PAGES], &stored_pages) ||
        !get_u64(fields[ZSWAPMON_A_REJECTED_PAGES], &row.rejected_pages) ||
        !get_u64(fields[ZSWAPMON_A_LOADED_PAGES], &loaded_pages) ||
        !get_u64(fields[ZSWAPMON_A_DISK_IN_PAGES], &row.disk_in_pages))
        return -EBADMSG;
    row.counted = stored_pages || row.rejected_pages || loaded_pages || row.disk_in_pages;
    *ret = row;
    return 0;
}

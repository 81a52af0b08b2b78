/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapd/settings/overrides.h"

#include <errno.h>
#include <inttypes.h>

#include "base/record-file.h"

static void override_done(const struct override *override) {
    free((char *) override->key);
    free((char *) override->cgroup);
    free((char *) override->value);
}

void overrides_done(struct overrides *overrides) {
    for (size_t i = 0; i < overrides->n; i++)
        override_done(&overrides->items[i]);
    free(overrides->items);
    *overrides = (struct overrides){0};
}

void overrides_remove_at(struct overrides *overrides, size_t index) {
    struct override *item = &overrides->items[index];

    override_done(item);
    memmove(item, item + 1, (--overrides->n - index) * sizeof(*item));
}

bool overrides_remove(struct overrides *overrides, const char *key, const char *cgroup) {
    size_t n = overrides->n;

    for (size_t i = n; i-- > 0;) {
        const struct override *item = &overrides->items[i];

        if (streq(item->cgroup ?: "", cgroup ?: "") && (!key || streq(item->key, key)))
            overrides_remove_at(overrides, i);
    }
    return overrides->n < n;
}

int overrides_put(struct overrides *overrides, const struct override *override) {
    _cleanup_free_ char *key = strdup(override->key), *value = strdup(override->value);
    _cleanup_free_ char *cgroup = override->cgroup ? strdup(override->cgroup) : NULL;
    struct override *items = reallocarray(overrides->items, overrides->n + 1, sizeof(*items));

    if (items)
        overrides->items = items;
    if (!items || !key || !value || (override->cgroup && !cgroup))
        return -ENOMEM;

    overrides_remove(overrides, key, cgroup);
    if (overrides->n >= OVERRIDES_MAX)
        return -E2BIG;
    items[overrides->n++] =
        (struct override){TAKE_PTR(key), TAKE_PTR(cgroup), TAKE_PTR(value), override->until_usec};
    return 0;
}

uint64_t overrides_next_expiry(const struct overrides *overrides) {
    uint64_t time_usec = UNKNOWN;

    for (size_t i = 0; i < overrides->n; i++)
        time_usec = MIN(time_usec, overrides->items[i].until_usec);
    return time_usec;
}

int override_apply(const struct override *override, struct config *config, struct config_error *error) {
    if (override->cgroup)
        return config_add_rule(config, override->cgroup, override->key, override->value, error);
    return config_set(config, override->key, override->value, error);
}

static void write_records(const void *userdata, FILE *out) {
    const struct overrides *overrides = userdata;

    for (size_t i = 0; i < overrides->n; i++) {
        const struct override *item = &overrides->items[i];
        char until[24];

        snprintf(until, sizeof(until), "%" PRIu64, item->until_usec);
        record_file_put(out, (const char *[]){until, item->key, item->value, item->cgroup, NULL});
    }
}

static int read_record(void *userdata, char **fields, size_t n_fields) {
    uint64_t until_usec;

    if (n_fields < 3 || n_fields > 4 || record_file_parse_number(fields[0], &until_usec) < 0)
        return -EINVAL;
    return overrides_put(
        userdata, &(struct override){fields[1], n_fields == 4 ? fields[3] : NULL, fields[2], until_usec});
}

static const struct record_format format = {OVERRIDES_FILE, "zswapd-overrides 1", write_records, read_record};

int overrides_save(const struct overrides *overrides, int dir_fd) {
    if (overrides->n > 0)
        return record_file_save(&format, dir_fd, overrides);
    return unlinkat(dir_fd, OVERRIDES_FILE, 0) < 0 && errno != ENOENT ? -errno : 0;
}

int overrides_load(struct overrides *overrides, int dir_fd) {
    return record_file_load(&format, dir_fd, overrides);
}

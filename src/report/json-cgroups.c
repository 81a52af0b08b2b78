/* SPDX-License-Identifier: GPL-2.0-or-later */

/* Each cgroup's figures, joined with the daemon's verdict on it: "zswapctl cgroups --json". */

#include "host/figures.h"
#include "report/json.h"

static void add_rates(struct json_object *parent, const struct cgroup_sample *now,
                      const struct cgroup_sample *before) {
    uint64_t usec = before ? difference(now->time_usec, before->time_usec) : 0;

    if (or_zero(usec) == 0) {
        json_add(parent, "pages_per_second", NULL);
        return;
    }

    struct json_object *object = json_add_object(parent, "pages_per_second");
    json_add_real(object, "zswap_in", rate_of(now->zswap_in_pages, before->zswap_in_pages, usec));
    json_add_real(object, "zswap_out", rate_of(now->zswap_out_pages, before->zswap_out_pages, usec));
    json_add_real(object, "written_back", rate_of(now->written_back_pages, before->written_back_pages, usec));
    json_add_real(object, "disk_in", rate_of(now->disk_in_pages, before->disk_in_pages, usec));
    json_add_real(object, "refault_anon", rate_of(now->refault_anon_pages, before->refault_anon_pages, usec));
    json_add_real(object, "refault_file", rate_of(now->refault_file_pages, before->refault_file_pages, usec));
    json_add_real(object, "rejected", rate_of(now->rejected_pages, before->rejected_pages, usec));
}

static void add_writeback(struct json_object *object, const struct sample *sample,
                          const struct cgroup_sample *cgroup) {
    size_t blocker = cgroup->writeback_blocker;

    json_add_flag(object, "own", cgroup->writeback);
    json_add_flag(object, "effective", cgroup->writeback_effective);
    json_add_escaped(object, "blocked_by", blocker == NO_CGROUP ? NULL : sample->cgroups[blocker].path);
}

static void add_figures(struct json_object *object, const struct cgroup_sample *cgroup) {
    struct cgroup_figures figures = figures_of_cgroup(cgroup);

    json_add_escaped(object, "path", cgroup->path);
    json_add_escaped(object, "name", cgroup->name);
    json_add_uint(object, "id", cgroup->id);
    json_add_uint(object, "memory_bytes", cgroup->memory_bytes);
    json_add_uint(object, "swap_bytes", cgroup->swap_bytes);
    json_add_uint(object, "pool_bytes", cgroup->pool_bytes);
    json_add_uint(object, "stored_bytes", cgroup->stored_bytes);
    json_add_uint(object, "saved_bytes", figures.saved_bytes);
    json_add_real(object, "ratio", figures.ratio);
    json_add_uint(object, "on_disk_bytes", figures.on_disk_bytes);
    json_add_pressure(object, &cgroup->pressure);
}

/* Both lists are in the order of a walk, so the search starts where the last one ended. */
static const struct cgroup_sample *find_earlier(const struct sample *earlier, uint64_t id, size_t *next) {
    for (size_t i = 0; earlier && i < earlier->n_cgroups; i++) {
        size_t index = (*next + i) % earlier->n_cgroups;

        if (earlier->cgroups[index].id == id) {
            *next = index + 1;
            return &earlier->cgroups[index];
        }
    }
    return NULL;
}

static struct json_object *index_by_path(struct json_object *verdicts) {
    struct json_object *index = json_object_new_object();

    for (size_t i = 0; i < json_length(verdicts); i++) {
        struct json_object *verdict = json_object_array_get_idx(verdicts, i);

        json_add(index, json_get_word(verdict, "path"), json_object_get(verdict));
    }
    return index;
}

/* A verdict on an earlier cgroup of the same name says nothing about this one. */
static void add_verdict(struct json_object *row, struct json_object *index) {
    struct json_object *verdict = json_get(index, json_get_word(row, "path"));

    if (!verdict || json_get_uint(verdict, "id") != json_get_uint(row, "id")) {
        json_add(row, "verdict", NULL);
        return;
    }

    struct json_object *copy = json_add_object(row, "verdict");
    json_object_object_foreach (verdict, key, value)
        if (streq(key, "name") && value) /* only root can read the runtimes' files */
            json_add(row, key, json_object_get(value));
        else if (!streq(key, "path") && !streq(key, "name") && !streq(key, "id"))
            json_add(copy, key, json_object_get(value));
}

struct json_object *json_cgroups(const struct sample *sample, const struct sample *earlier,
                                 struct json_object *daemon) {
    static const char *const support_names[] = {
        [CGROUP_NONE] = "none",
        [CGROUP_V1] = "v1",
        [CGROUP_NO_WRITEBACK] = "no-writeback",
        [CGROUP_OWN_WRITEBACK] = "own-writeback",
        [CGROUP_INHERITED_WRITEBACK] = "inherited-writeback",
    };
    _cleanup_json_ struct json_object *index = index_by_path(json_get(daemon, "cgroups"));
    struct json_object *document = json_new_document();
    size_t next = 0;

    json_add_text(document, "support", support_names[sample->cgroup_support]);
    json_add_flag(document, "truncated", sample->cgroups_truncated);

    struct json_object *rows = json_add_array(document, "cgroups");
    for (size_t i = 0; i < sample->n_cgroups; i++) {
        const struct cgroup_sample *cgroup = &sample->cgroups[i];
        struct json_object *row = json_add_object(rows, NULL);

        add_figures(row, cgroup);
        add_rates(row, cgroup, find_earlier(earlier, cgroup->id, &next));
        add_writeback(json_add_object(row, "writeback"), sample, cgroup);
        add_verdict(row, index);
    }
    return document;
}

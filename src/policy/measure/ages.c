/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/measure/ages.h"

static void count_loads(struct ages *ages, const struct ages_sample *now) {
    double loads = 0, in_pool = (double)histogram_count(&now->pool_msec);

    for (size_t i = 0; i < now->pool_msec.n_buckets; i++)
        loads += grown(now->load_msec.counts[i], ages->last_loads[i]);

    double kept = AGES_WINDOW_LOADS / (AGES_WINDOW_LOADS + loads);
    for (size_t i = 0; i < now->pool_msec.n_buckets; i++) {
        ages->loads[i] = kept * (ages->loads[i] + grown(now->load_msec.counts[i], ages->last_loads[i]));
        ages->due[i] = kept * (ages->due[i] + loads * share((double)now->pool_msec.counts[i], in_pool));
    }
}

static double count_idle(const struct ages *ages, const struct ages_sample *now) {
    double loads = 0, due = 0, older = 0, idle = 0;

    for (size_t i = now->pool_msec.n_buckets; i-- > 0;) {
        loads += ages->loads[i];
        due += ages->due[i];
        older += (double)now->pool_msec.counts[i];
        if (due >= RETURNED_SHARE * TELLING_LOADS && loads > RETURNED_SHARE * due)
            break;
        if (due >= RETURNED_SHARE * TELLING_LOADS && ages->loads[i] <= RETURNED_SHARE * ages->due[i])
            idle = older;
    }
    return idle * amount(now->sample_pages);
}

void ages_update(struct ages *ages, const struct step *step) {
    const struct ages_sample *now = &step->sample->module.fullest;

    ages->idle_pages = 0;
    if (now->cgroup_id == 0)
        return;
    if (now->cgroup_id == ages->cgroup_id)
        count_loads(ages, now);
    else
        *ages = (struct ages){.cgroup_id = now->cgroup_id};
    memcpy(ages->last_loads, now->load_msec.counts, sizeof(ages->last_loads));
    ages->idle_pages = count_idle(ages, now);
}

double ages_idle_pages(const struct ages *ages, const struct cgroup_sample *cgroup) {
    return ages->cgroup_id == (uint32_t)cgroup->id ? ages->idle_pages : 0;
}

/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapctl/survey.h"

#include <errno.h>

#define FLAGS (SAMPLE_CGROUPS | SAMPLE_ALL_CGROUPS)

int survey_begin(struct survey *survey, const char *root) {
    sample_clear(&survey->earlier);
    return take_sample(root, FLAGS, &survey->host, &survey->now);
}

int survey_again(struct survey *survey) {
    struct cgroup_sample *copy =
        reallocarray(survey->earlier.cgroups, survey->now.n_cgroups + 1, sizeof(*copy));

    if (!copy)
        return -ENOMEM;
    for (size_t i = 0; i < survey->now.n_cgroups; i++) {
        copy[i] = survey->now.cgroups[i];
        copy[i].path = "";
    }
    survey->earlier = survey->now;
    survey->earlier.cgroups = copy;

    int r = host_sample(survey->host, FLAGS, &survey->now);
    if (slept_between(survey->earlier.power.slept_usec, survey->now.power.slept_usec)) {
        sample_clear(&survey->earlier);
        survey->earlier.cgroups = copy;
    }
    return r;
}

void survey_done(struct survey *survey) {
    host_freep(&survey->host);
    free(survey->earlier.cgroups);
}

/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The text format. The node exporter drops a whole file for one bad line, so every line is made here. */

#include <errno.h>
#include <inttypes.h>

#include "base/escape.h"
#include "report/metrics-row.h"

/* A longer name is left out, since cutting it short could merge two series. */
#define LABEL_SIZE 512

static void print_number(const struct exposition *e, uint64_t value) {
    static const int decimals[] = {[UNIT_PERCENT] = 2, [UNIT_USEC] = 6, [UNIT_NSEC] = 9};
    int digits = decimals[e->metric->unit];
    uint64_t one = 1;

    if (e->metric->unit == UNIT_PAGES)
        value *= e->sample->page_bytes;

    /* Whole-number arithmetic loses no digit, and knows no locale. */
    for (int i = 0; i < digits; i++)
        one *= 10;
    fprintf(e->out, "%s%" PRIu64, e->negative ? "-" : "", value / one);
    for (uint64_t rest = value % one, place = one / 10; rest > 0; rest %= place, place /= 10)
        fprintf(e->out, "%s%" PRIu64, place == one / 10 ? "." : "", rest / place);
}

static void print_label(FILE *out, const char *name, size_t length, const char *raw) {
    char text[LABEL_SIZE];

    escape_into(text, sizeof(text), raw);
    fprintf(out, "%.*s=\"", (int)length, name);
    for (const char *p = text; *p; p++) {
        if (*p == '\\' || *p == '"')
            fputc('\\', out);
        fputc(*p, out);
    }
    fputc('"', out);
}

static void print_name(struct exposition *e, const char *suffix) {
    const struct metric_info *info = &e->metric->info;

    if (!e->introduced)
        fprintf(e->out, "# HELP %s %s\n# TYPE %s %s\n", info->name, info->help, info->name, info->type);
    e->introduced = true;
    fprintf(e->out, "%s%s", info->name, suffix);
}

void put_series(struct exposition *e, uint64_t value, const char *label1, const char *label2) {
    const char *names = e->metric->info.labels;
    size_t length = strcspn(names, ",");

    if (!known(value) || (e->metric->unit == UNIT_PAGES && !known(e->sample->page_bytes)))
        return;
    print_name(e, label1 ? "{" : "");
    if (label1)
        print_label(e->out, names, length, label1);
    if (label2) {
        fputc(',', e->out);
        print_label(e->out, names + length + 1, strlen(names + length + 1), label2);
    }
    fputs(label1 ? "} " : " ", e->out);
    print_number(e, value);
    fputc('\n', e->out);
}

void put_histogram(struct exposition *e, const struct histogram *cumulative) {
    if (cumulative->n_buckets == 0)
        return;

    size_t last = cumulative->n_buckets - 1;
    for (size_t i = 0; i <= last; i++) {
        print_name(e, "_bucket{le=\"");
        if (i < last)
            print_number(e, cumulative->bounds[i]);
        fprintf(e->out, "%s\"} %" PRIu64 "\n", i < last ? "" : "+Inf", cumulative->counts[i]);
    }
    if (known(cumulative->sum)) {
        print_name(e, "_sum ");
        print_number(e, cumulative->sum);
        fputc('\n', e->out);
    }
    print_name(e, "_count ");
    fprintf(e->out, "%" PRIu64 "\n", cumulative->counts[last]);
}

static bool uses_swap(const struct cgroup_sample *cgroup) {
    return or_zero(cgroup->swap_bytes) || or_zero(cgroup->stored_bytes) || or_zero(cgroup->zswap_out_pages) ||
           cgroup->writeback == 0;
}

/* Those with writeback off come first: they are the ones to watch. */
static bool outranks(const struct cgroup_sample *a, const struct cgroup_sample *b) {
    if ((a->writeback == 0) != (b->writeback == 0))
        return a->writeback == 0;
    return MAX(or_zero(a->swap_bytes), or_zero(a->stored_bytes)) >
           MAX(or_zero(b->swap_bytes), or_zero(b->stored_bytes));
}

static void choose_cgroups(struct exposition *e) {
    const struct cgroup_sample *all = e->sample->cgroups;
    size_t n_wanted = 0;

    for (size_t i = 0; i < e->sample->n_cgroups; i++) {
        if (!uses_swap(&all[i]) &&
            !(e->daemon && policy_account(e->daemon->policy, i)->total_seconds >= TOLD_SECONDS))
            continue;
        n_wanted++;
        if (escape_into(NULL, 0, all[i].path) >= LABEL_SIZE || (all[i].fleeting && all[i].writeback != 0))
            continue;

        size_t place = e->n_cgroups;
        while (place > 0 && outranks(&all[i], &all[e->cgroups[place - 1]]))
            place--;
        if (place == METRICS_CGROUPS_MAX)
            continue;
        e->n_cgroups = MIN(e->n_cgroups + 1, METRICS_CGROUPS_MAX);
        memmove(e->cgroups + place + 1, e->cgroups + place, (e->n_cgroups - 1 - place) * sizeof(size_t));
        e->cgroups[place] = i;
    }
    e->n_omitted = n_wanted - e->n_cgroups;
}

int metrics_write(FILE *out, const struct snapshot *snapshot, const struct findings *findings) {
    struct exposition e = {
        .out = out,
        .sample = snapshot->sample,
        .daemon = snapshot->daemon,
        .findings = findings,
        .figures = figures_of(snapshot->sample),
    };

    choose_cgroups(&e);
    for (size_t i = 0; (e.metric = metric_row(i)); i++) {
        e.introduced = false;
        e.metric->emit(&e);
    }
    return fflush(out) != 0 || ferror(out) ? -EIO : 0;
}

int metrics_format(const struct snapshot *snapshot, const struct findings *findings, char **ret) {
    _cleanup_free_ char *text = NULL;
    size_t size;
    FILE *out = open_memstream(&text, &size);

    if (!out)
        return -ENOMEM;

    int r = metrics_write(out, snapshot, findings);
    if (fclose(out) != 0 || r < 0 || !text)
        return -ENOMEM;
    *ret = TAKE_PTR(text);
    return 0;
}

const struct metric_info *metric_info(size_t index) {
    const struct metric *row = metric_row(index);

    return row ? &row->info : NULL;
}

/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Traces come from other people's machines, so nothing that the policy relies on is taken on trust. */
#include "report/trace-reader.h"

#include <inttypes.h>

#include "base/escape.h"
#include "config/edit.h"
#include "config/error.h"
#include "report/trace-decode.h"

#define LINE_BYTES_MAX 65536
#define COLUMNS_MAX 1024
#define CGROUPS_MAX 65536

struct columns {
    size_t n;
    const struct trace_field *fields[COLUMNS_MAX]; /* NULL for one of a later release */
};

struct trace_reader {
    FILE *file;
    const char *name;
    size_t line_number;
    char line[LINE_BYTES_MAX];
    char *rest; /* of the line; NULL after its last word */

    struct columns columns[TABLE_COUNT];
    struct config *config;
    struct sample sample;
    size_t cgroups_room;
    struct trace_state state;
};

static char *next_word(struct trace_reader *t) {
    return strsep(&t->rest, " ");
}

/* Returns 0 at the end. A last line with no newline is what a crash leaves, whatever it holds. */
static int read_line(struct trace_reader *t, struct config_error *error) {
    bool damaged = false;
    size_t n = 0;
    int c;

    t->line_number++;
    while ((c = getc_unlocked(t->file)) != EOF && c != '\n') {
        damaged |= c == '\0' || n == sizeof(t->line) - 1;
        if (!damaged)
            t->line[n++] = (char)c;
    }
    if (ferror(t->file)) {
        error_set(error, "%m");
        return -EIO;
    }
    if (c == EOF) {
        t->state.cut_short |= n > 0 || damaged;
        return 0;
    }
    t->line[n - (n > 0 && t->line[n - 1] == '\r')] = '\0';
    t->rest = t->line;
    return damaged ? error_invalid(error, "the line is too long, or is not text") : 1;
}

static int read_columns(struct trace_reader *t, struct config_error *error) {
    const char *kind = next_word(t);
    size_t i = 0;

    while (i < TABLE_COUNT && !(kind && streq(kind, trace_tables[i].kind)))
        i++;
    if (i == TABLE_COUNT)
        return error_invalid(error, "these are the fields of no known kind of line");

    const struct trace_table *table = &trace_tables[i];
    struct columns *columns = &t->columns[i];
    columns->n = 0;
    for (const char *name; (name = next_word(t)); columns->n++) {
        if (columns->n == COLUMNS_MAX)
            return error_invalid(error, "there are more than %d fields", COLUMNS_MAX);
        columns->fields[columns->n] = NULL;
        for (size_t f = 0; f < table->n_fields; f++)
            if (streq(name, table->fields[f].name))
                columns->fields[columns->n] = &table->fields[f];
    }
    return 1;
}

static int read_row(struct trace_reader *t, size_t table, void *row, struct config_error *error) {
    const struct columns *columns = &t->columns[table];
    size_t i = 0;

    for (; i < columns->n && t->rest; i++) {
        char *word = next_word(t);

        if (columns->fields[i] && trace_decode_field(columns->fields[i], word, row) < 0)
            return error_invalid(error, "%s has a bad value", columns->fields[i]->name);
    }
    if (i < columns->n || t->rest)
        return error_invalid(error, "the line does not have the %zu values that the header names",
                             columns->n);
    return 0;
}

static int read_device(struct trace_reader *t, struct config_error *error) {
    struct swap_sample *swap = &t->sample.swap;

    if (swap->n_devices == SWAP_DEVICES_MAX)
        return error_invalid(error, "there are more than %d swap devices", SWAP_DEVICES_MAX);
    swap->devices[swap->n_devices] = (struct swap_device){.size_bytes = UNKNOWN, .used_bytes = UNKNOWN};
    return read_row(t, TABLE_DEVICE, &swap->devices[swap->n_devices++], error);
}

static int read_cgroup(struct trace_reader *t, struct config_error *error) {
    struct sample *s = &t->sample;
    struct cgroup_sample cgroup;

    cgroup_sample_clear(&cgroup);

    int r = read_row(t, TABLE_CGROUP, &cgroup, error);
    if (r < 0)
        return r;
    if ((cgroup.parent != NO_CGROUP && cgroup.parent >= s->n_cgroups) ||
        (cgroup.writeback_blocker != NO_CGROUP && cgroup.writeback_blocker > s->n_cgroups))
        return error_invalid(error, "the cgroup comes before its ancestor");
    if (s->n_cgroups == CGROUPS_MAX)
        return error_invalid(error, "there are more than %d cgroups", CGROUPS_MAX);
    if (s->n_cgroups == t->cgroups_room) {
        struct cgroup_sample *cgroups = reallocarray(s->cgroups, 2 * s->n_cgroups + 1, sizeof(*cgroups));

        if (!cgroups)
            return error_no_memory(error);
        s->cgroups = cgroups;
        t->cgroups_room = 2 * s->n_cgroups + 1;
    }

    /* One block for both texts. */
    size_t path_size = strlen(cgroup.path) + 1, name_size = strlen(cgroup.name) + 1;
    char *texts = malloc(path_size + name_size);
    if (!texts)
        return error_no_memory(error);
    cgroup.path = memcpy(texts, cgroup.path, path_size);
    cgroup.name = memcpy(texts + path_size, cgroup.name, name_size);
    s->cgroups[s->n_cgroups++] = cgroup;
    return 0;
}

static int read_sample_line(struct trace_reader *t, const char *kind, struct config_error *error) {
    if (streq(kind, "device"))
        return read_device(t, error);
    if (streq(kind, "cgroup"))
        return read_cgroup(t, error);
    return error_invalid(error, "%s does not belong in a sample", quoted(kind).text);
}

static int read_config_line(struct trace_reader *t, const char *kind, struct config_error *error) {
    char *name = next_word(t), *value = next_word(t);
    const char *rule_key = streq(kind, "rule") && t->rest ? next_word(t) : rule_key_name(RULE_WRITEBACK);

    if (!value || t->rest || !(streq(kind, "set") || streq(kind, "rule")))
        return error_invalid(error, "this line does not belong in a config");
    if (streq(kind, "rule"))
        return config_add_rule(t->config, trace_decode_text(name), rule_key, trace_decode_text(value), error);

    const struct config_key *key = key_find(name, NULL);
    return key ? config_assign(t->config, key, trace_decode_text(value), NULL, error) : 0;
}

/* Returns 1 after the line "end", and 0 if the file ends first. */
static int read_body(struct trace_reader *t,
                     int (*read_one)(struct trace_reader *, const char *, struct config_error *),
                     struct config_error *error) {
    int r;

    while ((r = read_line(t, error)) > 0) {
        if (streq(t->rest, "end"))
            return 1;
        if ((r = read_one(t, next_word(t), error)) < 0)
            return r;
    }
    t->state.cut_short = r == 0;
    return r;
}

static int read_config(struct trace_reader *t, struct config_error *error) {
    config_free(TAKE_PTR(t->config));
    if (config_new(&t->config) < 0)
        return error_no_memory(error);
    t->state.config = t->config;

    int r = read_body(t, read_config_line, error);
    return r > 0 && config_verify(t->config, error) < 0 ? -EINVAL : r;
}

static void forget_sample(struct sample *sample) {
    struct cgroup_sample *cgroups = sample->cgroups;

    for (size_t i = 0; i < sample->n_cgroups; i++)
        free((char *)cgroups[i].path);
    sample_clear(sample);
    sample->cgroups = cgroups;
}

static int read_sample(struct trace_reader *t, struct config_error *error) {
    uint64_t last_usec = or_zero(t->sample.time_usec);

    if (!t->config)
        return error_invalid(error, "a sample comes before any config");
    forget_sample(&t->sample);

    int r = read_row(t, TABLE_SAMPLE, &t->sample, error);
    if (r < 0)
        return r;
    if (!known(t->sample.time_usec) || t->sample.time_usec < last_usec)
        return error_invalid(error, "the sample has no time, or is earlier than the one before");
    return read_body(t, read_sample_line, error);
}

static int read_to_sample(struct trace_reader *t, struct config_error *error) {
    int r;

    while ((r = read_line(t, error)) > 0) {
        const char *kind = next_word(t);

        if (streq(kind, "sample"))
            return read_sample(t, error);
        if (streq(kind, "fields"))
            r = read_columns(t, error);
        else if (streq(kind, "config"))
            r = read_config(t, error);
        else
            r = error_invalid(error, "%s starts no record", quoted(kind).text);
        if (r <= 0)
            break;
    }
    return r;
}

static int locate(const struct trace_reader *t, int r, struct config_error *error) {
    char name[PATH_MAX], place[PATH_MAX + 32];

    escape_into(name, sizeof(name), t->name);
    snprintf(place, sizeof(place), "%s:%zu", name, t->line_number);
    error_prefix(error, place);
    return r;
}

int trace_reader_next(struct trace_reader *reader, struct config_error *error) {
    int r = read_to_sample(reader, error);

    if (r == -EINVAL)
        error_append(error, "; the trace is damaged, so keep only the lines before this one (head -n %zu)",
                     reader->line_number - 1);
    return r < 0 ? locate(reader, r, error) : r;
}

static int read_first_line(struct trace_reader *t, struct config_error *error) {
    uint64_t version = 0;

    t->line_number = 1;
    /* Bounded, so that a file of another kind is refused at once. */
    if (!fgets(t->line, 256, t->file) && ferror(t->file)) {
        error_set(error, "%m");
        return -EIO;
    }
    t->line[strcspn(t->line, "\r\n")] = '\0';
    t->rest = t->line;

    bool is_trace = streq(next_word(t), TRACE_MAGIC) && trace_decode_number(next_word(t), &version) == 0;
    if (is_trace && version > TRACE_VERSION) {
        error_set(error,
                  "this trace is of version %" PRIu64 ", and only version %d can be read; upgrade zswapctl",
                  version, TRACE_VERSION);
        return -EPROTONOSUPPORT;
    }
    if (version == 0 || trace_decode_number(next_word(t), &t->state.run) < 0 ||
        trace_decode_number(next_word(t), &t->state.part) < 0)
        return error_invalid(error, "not a trace; give a file from \"zswapd --record\", uncompressed");
    return 0;
}

int trace_reader_new(FILE *file, const char *name, struct trace_reader **ret, struct config_error *error) {
    _cleanup_(trace_reader_freep) struct trace_reader *t = calloc(1, sizeof(*t));

    if (!t)
        return error_no_memory(error);
    t->file = file;
    t->name = name;
    t->state.sample = &t->sample;

    int r = read_first_line(t, error);
    if (r < 0)
        return locate(t, r, error);
    *ret = TAKE_PTR(t);
    return 0;
}

void trace_reader_free(struct trace_reader *reader) {
    if (!reader)
        return;
    forget_sample(&reader->sample);
    free(reader->sample.cgroups);
    config_free(reader->config);
    free(reader);
}

const struct trace_state *trace_reader_state(const struct trace_reader *reader) {
    return &reader->state;
}

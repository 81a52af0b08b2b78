/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "base/escape.h"
#include "config/key.h"
#include "report/trace-fields.h"
#include "report/trace.h"

struct output {
    char *buffer;
    size_t size;
    size_t length; /* goes on counting past size */
};

static void put(struct output *out, const char *text) {
    size_t n = strlen(text);

    if (out->length + n < out->size)
        memcpy(out->buffer + out->length, text, n + 1);
    out->length += n;
}

/* By hand: a sample has thousands of numbers, and is encoded in the daemon's loop. */
static void put_number(struct output *out, const char *before, uint64_t value) {
    char digits[21] = "", *p = &digits[sizeof(digits) - 1];

    if (!known(value))
        *--p = '-';
    else
        do
            *--p = (char)('0' + value % 10);
        while (value /= 10);
    put(out, before);
    put(out, p);
}

static void put_text(struct output *out, const char *raw) {
    if (!*raw || streq(raw, "-")) {
        put(out, *raw ? " %2D" : " -");
        return;
    }
    for (put(out, " "); *raw; raw++) {
        char piece[4] = "%20";

        if (*raw != ' ')
            escape_into(piece, sizeof(piece), (char[]){*raw, '\0'});
        put(out, piece);
    }
}

static void put_histogram(struct output *out, const struct histogram *histogram) {
    put_number(out, " ", histogram->sum);
    for (size_t i = 0; i < histogram->n_buckets; i++) {
        put_number(out, ",", histogram->bounds[i]);
        put_number(out, ":", histogram->counts[i]);
    }
}

static void put_field(struct output *out, enum field_type type, const void *field) {
    switch (type) {
    case FIELD_UINT64:
        put_number(out, " ", *(const uint64_t *)field);
        break;
    case FIELD_INDEX:
        put_number(out, " ", *(const size_t *)field == NO_CGROUP ? UNKNOWN : *(const size_t *)field);
        break;
    case FIELD_BOOLEAN:
        put_number(out, " ", *(const bool *)field);
        break;
    case FIELD_INT:
        put_number(out, *(const int *)field < 0 ? " -" : " ", (uint64_t)llabs(*(const int *)field));
        break;
    case FIELD_CGROUP_SUPPORT:
        put_number(out, " ", *(const enum cgroup_support *)field);
        break;
    case FIELD_TEXT:
        put_text(out, field);
        break;
    case FIELD_PATH:
        put_text(out, *(const char *const *)field);
        break;
    case FIELD_HISTOGRAM:
        put_histogram(out, field);
        break;
    }
}

static void put_row(struct output *out, const struct trace_table *table, const void *row) {
    put(out, table->kind);
    for (size_t i = 0; i < table->n_fields; i++)
        put_field(out, table->fields[i].type, (const char *)row + table->fields[i].offset);
    put(out, "\n");
}

size_t trace_encode_header(char *buffer, size_t size, uint64_t run, uint64_t part) {
    struct output out = {buffer, size, 0};

    put_number(&out, TRACE_MAGIC " ", TRACE_VERSION);
    put_number(&out, " ", run);
    put_number(&out, " ", part);
    for (size_t t = 0; t < TABLE_COUNT; t++) {
        put(&out, "\nfields");
        put_text(&out, trace_tables[t].kind);
        for (size_t i = 0; i < trace_tables[t].n_fields; i++)
            put_text(&out, trace_tables[t].fields[i].name);
    }
    put(&out, "\n");
    return out.length;
}

size_t trace_encode_config(char *buffer, size_t size, const struct config *config) {
    struct output out = {buffer, size, 0};
    struct key_value value;

    put(&out, "config");
    for (size_t i = 0; i < CONFIG_KEY_COUNT; i++) {
        key_get(&config_keys[i], config, &value);
        put(&out, "\nset");
        put_text(&out, config_keys[i].name);
        put_text(&out, value.text);
    }
    for (size_t i = 0; i < config->n_rules; i++) {
        put(&out, "\nrule");
        put_text(&out, config->rules[i].glob);
        put_text(&out, rule_value(&config->rules[i]).text);
        if (config->rules[i].key != RULE_WRITEBACK)
            put_text(&out, rule_key_name(config->rules[i].key));
    }
    put(&out, "\nend\n");
    return out.length;
}

size_t trace_encode_sample(char *buffer, size_t size, const struct sample *sample) {
    struct output out = {buffer, size, 0};

    put_row(&out, &trace_tables[TABLE_SAMPLE], sample);
    for (size_t i = 0; i < sample->swap.n_devices; i++)
        put_row(&out, &trace_tables[TABLE_DEVICE], &sample->swap.devices[i]);
    for (size_t i = 0; i < sample->n_cgroups; i++)
        put_row(&out, &trace_tables[TABLE_CGROUP], &sample->cgroups[i]);
    put(&out, "end\n");
    return out.length;
}

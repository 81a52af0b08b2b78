/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "ledger/ledger.h"

#include <errno.h>

/* Each kind has its own limit, so that a rule over many cgroups leaves room for the caps that save a job. */
#define OWNED_WRITEBACKS_MAX 1024
#define OWNED_CAPS_MAX 2048
#define RECORDS_MAX 4096

/* Where the record is, or belongs. */
static size_t position(const struct ledger *ledger, uint64_t id, enum knob knob) {
    size_t low = 0, high = ledger->n;

    while (low < high) {
        size_t middle = (low + high) / 2;
        const struct record *record = &ledger->records[middle];

        if (record->id < id || (record->id == id && record->knob < knob))
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

struct record *ledger_find(const struct ledger *ledger, uint64_t id, enum knob knob) {
    size_t i = position(ledger, id, knob);

    return i < ledger->n && ledger->records[i].id == id && ledger->records[i].knob == knob
               ? &ledger->records[i]
               : NULL;
}

static bool make_room(struct ledger *ledger) {
    size_t capacity = MAX(2 * ledger->capacity, 16);

    if (ledger->n < ledger->capacity)
        return true;

    struct record *records =
        capacity > RECORDS_MAX ? NULL : reallocarray(ledger->records, capacity, sizeof(*records));
    if (!records)
        return false;
    ledger->records = records;
    ledger->capacity = capacity;
    return true;
}

struct record *ledger_get(struct ledger *ledger, uint64_t id, enum knob knob, const char *path) {
    struct record *record = ledger_find(ledger, id, knob);

    if (record || !make_room(ledger))
        return record;

    char *copy = strdup(path);
    if (!copy)
        return NULL;

    size_t i = position(ledger, id, knob);
    record = &ledger->records[i];
    memmove(record + 1, record, (ledger->n++ - i) * sizeof(*record));
    *record =
        (struct record){.id = id, .knob = knob, .path = copy, .newest_child_id = UNKNOWN, .listed = true};
    return record;
}

int ledger_init(struct ledger *ledger) {
    *ledger = (struct ledger){0};
    for (enum knob knob = 0; knob < PARAMETER_COUNT; knob++)
        if (!ledger_get(ledger, MACHINE_ID, knob, ""))
            return -ENOMEM;
    return 0;
}

void ledger_done(struct ledger *ledger) {
    for (size_t i = 0; i < ledger->n; i++)
        free(ledger->records[i].path);
    free(ledger->records);
    *ledger = (struct ledger){0};
}

static bool owns_too_many(const struct ledger *ledger, enum knob knob) {
    bool is_writeback = knob == KNOB_WRITEBACK;
    size_t n = 0;

    for (size_t i = PARAMETER_COUNT; i < ledger->n; i++)
        n += ledger->records[i].owner == OWNER_ZSWAPD &&
             (ledger->records[i].knob == KNOB_WRITEBACK) == is_writeback;
    return knob >= PARAMETER_COUNT && n >= (is_writeback ? OWNED_WRITEBACKS_MAX : OWNED_CAPS_MAX);
}

int ledger_intend(struct ledger *ledger, struct record *record, const char *value) {
    if (record->owner != OWNER_ZSWAPD && owns_too_many(ledger, record->knob))
        return -E2BIG;
    record->owner = OWNER_ZSWAPD;
    knob_copy(record->previous, record->value);
    knob_copy(record->value, value);
    ledger->dirty = true;
    return 0;
}

void ledger_settle(struct ledger *ledger, struct record *record, const char *value) {
    bool ours = record->owner == OWNER_ZSWAPD;

    if (!ours || streq(value, record->original)) {
        ledger_yield(ledger, record, value, ours ? OWNER_NOBODY : record->owner);
        return;
    }
    ledger->dirty |= !streq(value, record->previous) || !streq(value, record->value);
    knob_copy(record->value, value);
    knob_copy(record->previous, record->value);
}

void ledger_yield(struct ledger *ledger, struct record *record, const char *value, enum owner owner) {
    ledger->dirty |= TAKE(record->owner, owner) == OWNER_ZSWAPD;
    knob_copy(record->value, value);
    knob_copy(record->previous, record->value);
    knob_copy(record->original, record->value);
}

bool record_expects(const struct record *record, const char *value) {
    return streq(value, record->value) || streq(value, record->previous);
}

void ledger_visit(struct ledger *ledger, struct sample *sample, visit_record_t *visit, void *userdata) {
    for (size_t i = 0; i < ledger->n; i++) {
        ledger->records[i].listed = i < PARAMETER_COUNT;
        if (i < PARAMETER_COUNT)
            visit(&ledger->records[i], NULL, userdata);
    }
    for (size_t c = 0; c < sample->n_cgroups && ledger->n > PARAMETER_COUNT; c++) {
        struct cgroup_sample *cgroup = &sample->cgroups[c];

        for (size_t i = position(ledger, cgroup->id, KNOB_WRITEBACK);
             i < ledger->n && ledger->records[i].id == cgroup->id; i++) {
            ledger->records[i].listed = true;
            visit(&ledger->records[i], cgroup, userdata);
        }
    }
}

struct short_text record_sampled(const struct record *record, const struct sample *sample,
                                 const struct cgroup_sample *cgroup) {
    if (!cgroup)
        return parameter_text(&sample->zswap, record->knob);
    if (record->knob != KNOB_WRITEBACK)
        return knob_format_bytes(cgroup->caps[knob_cap(record->knob)].bytes);
    return known(cgroup->writeback) ? knob_format_bytes(cgroup->writeback) : (struct short_text){""};
}

void record_show(const struct record *record, struct sample *sample, struct cgroup_sample *cgroup) {
    if (!cgroup) {
        parameter_set(&sample->zswap, record->knob, record->value);
        sample->changed_knobs |= (uint64_t)(record->owner == OWNER_ZSWAPD) << record->knob;
    } else if (record->knob == KNOB_WRITEBACK) {
        cgroup->writeback = knob_parse_bytes(record->value);
    } else {
        cgroup->caps[knob_cap(record->knob)] =
            (struct cap_sample){knob_parse_bytes(record->value), knob_parse_bytes(record->original)};
    }
}

struct holding {
    struct sample *sample;
    uint64_t time_usec;
};

static void put_bit(uint64_t *bits, unsigned bit, bool on) {
    *bits = (*bits & ~(UINT64_C(1) << bit)) | (uint64_t)on << bit;
}

static void mark_hold(struct record *record, struct cgroup_sample *cgroup, void *userdata) {
    const struct holding *holding = userdata;
    bool held = record->owner == OWNER_OTHER || holding->time_usec < record->retry_usec;

    if (!cgroup)
        put_bit(&holding->sample->held_knobs, record->knob, held);
    else if (record->knob == KNOB_WRITEBACK)
        cgroup->held = held;
    else
        put_bit(&cgroup->held_caps, knob_cap(record->knob), held);
}

void ledger_mark_holds(struct ledger *ledger, struct sample *sample, uint64_t time_usec) {
    ledger_visit(ledger, sample, mark_hold, &(struct holding){sample, time_usec});
}

void ledger_sweep(struct ledger *ledger, bool (*is_spent)(const struct record *record, uint64_t time_usec),
                  uint64_t time_usec) {
    size_t n = PARAMETER_COUNT;

    for (size_t i = n; i < ledger->n; i++)
        if (is_spent(&ledger->records[i], time_usec))
            free(ledger->records[i].path);
        else
            ledger->records[n++] = ledger->records[i];
    ledger->n = n;
}

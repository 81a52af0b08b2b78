/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "report/tally-json.h"

#include <errno.h>
#include <math.h>

#include "base/escape.h"
#include "base/file.h"

/* No time, size or count in a sound record comes near this, and sums of such numbers still fit an integer. */
#define NUMBER_MAX 1e15

struct boot boot_read(int root_fd) {
    struct boot boot = {.epoch = now_seconds(CLOCK_REALTIME) - now_seconds(CLOCK_BOOTTIME)};

    if (read_file_at(root_fd, "proc/sys/kernel/random/boot_id", boot.id, sizeof(boot.id)) < 0)
        boot.id[0] = '\0';
    boot.id[strspn(boot.id, "0123456789abcdef-")] = '\0';
    return boot;
}

/* Three decimals are enough for seconds, and keep a line short. */
static void add_number(struct json_object *parent, const char *key, double value) {
    char text[32];

    if (!(fabs(value) < NUMBER_MAX))
        return;
    snprintf(text, sizeof(text), "%.*f", value == (double)(int64_t)value || strstr(key, "bytes") ? 0 : 3,
             value);
    json_add(parent, key, json_object_new_double_s(value, text));
}

static double get_number(struct json_object *parent, const char *key, double otherwise) {
    double value = json_get_real(parent, key);

    return fabs(value) < NUMBER_MAX ? value : otherwise;
}

void json_add_parties(struct json_object *parent, const char *key, const struct party *list, size_t n,
                      const char *amount_key) {
    struct json_object *array = json_add_array(parent, key);

    /* Most cgroups wait a few milliseconds in any shortage. */
    for (const struct party *party = list; party < list + n && party->amount >= 0.05; party++) {
        struct json_object *object = json_add_object(array, NULL);

        json_add_escaped(object, "cgroup", party->path);
        json_add_escaped(object, "name", party->name);
        add_number(object, amount_key, party->amount);
        json_add_flag(object, "limited", party->limited);
    }
}

void json_add_deeds(struct json_object *parent, unsigned deeds) {
    struct json_object *array = json_add_array(parent, "actions");

    for (enum deed deed = 0; deed < DEED_COUNT; deed++)
        if (deeds >> deed & 1)
            json_add_text(array, NULL, deed_name(deed));
}

struct json_object *tally_to_json(const struct tally *tally, const struct boot *boot) {
    struct json_object *object = json_object_new_object();
    const struct totals *totals = &tally->totals;

    json_add_uint(object, "version", RECORD_VERSION);
    json_add_text(object, "boot", boot->id);
    add_number(object, "boot_time", boot->epoch);
    add_number(object, "start", totals->start);
    add_number(object, "end", totals->end);
    for (enum figure figure = 0; figure < FIGURE_COUNT; figure++)
        if (figure >= FIRST_PEAK || totals->figures[figure] != 0)
            add_number(object, figure_name(figure), totals->figures[figure]);
    if (tally_has_shortage(tally)) {
        add_number(object, "shortage_start", tally->short_start);
        add_number(object, "shortage_end", tally->short_end);
        json_add_deeds(object, tally->deeds);
        json_add_parties(object, "causes", tally->causes, CAUSES_MAX, "grown_bytes");
        json_add_parties(object, "waited", tally->waiters, WAITERS_KEPT, "seconds");
        json_add_parties(object, "slowest", &totals->slowest, 1, "seconds");
    }
    return object;
}

static void get_raw(struct json_object *object, const char *key, char ret[PARTY_TEXT_SIZE]) {
    char text[3 * PARTY_TEXT_SIZE];

    snprintf(text, sizeof(text), "%s", json_get_text(object, key) ?: "");
    snprintf(ret, PARTY_TEXT_SIZE, "%s", unescape(text));
}

static void get_parties(struct json_object *array, const char *amount_key, struct party *list, size_t n) {
    for (size_t i = 0; i < MIN(json_length(array), n); i++) {
        struct json_object *object = json_object_array_get_idx(array, i);

        get_raw(object, "cgroup", list[i].path);
        get_raw(object, "name", list[i].name);
        list[i].amount = *list[i].path ? MAX(0, get_number(object, amount_key, 0)) : 0;
        list[i].limited = json_get_uint(object, "limited") == 1;
    }
}

static unsigned get_deeds(struct json_object *array) {
    unsigned deeds = 0;

    for (size_t i = 0; i < json_length(array); i++)
        for (enum deed deed = 0; deed < DEED_COUNT; deed++)
            if (streq(json_object_get_string(json_object_array_get_idx(array, i)) ?: "", deed_name(deed)))
                deeds |= 1U << deed;
    return deeds;
}

int tally_from_json(struct json_object *object, const struct boot *boot, struct tally *ret) {
    uint64_t version = or_zero(json_get_uint(object, "version"));
    bool same_boot = streq(json_get_word(object, "boot"), boot->id);
    double shift = same_boot ? 0 : get_number(object, "boot_time", NAN) - boot->epoch;
    struct totals *totals = &ret->totals;

    if (version > RECORD_VERSION)
        return -EPROTONOSUPPORT;
    tally_init(ret, shift + get_number(object, "start", NAN));
    totals->end = shift + get_number(object, "end", NAN);
    if (version == 0 || !(totals->start <= totals->end))
        return -EBADMSG;

    /* A pool that is emptied may write more than it took in that time. */
    for (enum figure figure = 0; figure < FIGURE_COUNT; figure++)
        if ((totals->figures[figure] = get_number(object, figure_name(figure), totals->figures[figure])) <
                0 &&
            figure != FIGURE_UNWRITTEN)
            return -EBADMSG;
    if (!json_get(object, "shortage_start"))
        return 0;

    ret->short_start = shift + get_number(object, "shortage_start", NAN);
    ret->short_end = shift + get_number(object, "shortage_end", NAN);
    ret->deeds = get_deeds(json_get(object, "actions"));
    get_parties(json_get(object, "causes"), "grown_bytes", ret->causes, CAUSES_MAX);
    get_parties(json_get(object, "waited"), "seconds", ret->waiters, WAITERS_KEPT);
    get_parties(json_get(object, "slowest"), "seconds", &totals->slowest, 1);
    return ret->short_start <= ret->short_end ? 0 : -EBADMSG;
}

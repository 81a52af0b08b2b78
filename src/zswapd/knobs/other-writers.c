/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapd/knobs/other-writers.h"

#include <errno.h>
#include <sys/inotify.h>

#include "zswapd/knobs/knob-file.h"
#include "zswapd/output/journal.h"

/* The longest that a manager takes from one of a cgroup's files to the next, when it rewrites them all. */
#define REWRITE_USEC USEC_PER_SEC

/* The first cap can land between the writes of whoever is setting the cgroup up. */
#define SETTING_UP_USEC (500 * USEC_PER_MSEC)

/* After the keeper has released a cgroup, its shield waits, since the stall may not be over. */
#define REST_AFTER_KEEPER_USEC (30 * USEC_PER_SEC)

/* So that the owner of a cgroup cannot hold up the loop by writing without pause. */
#define EVENT_READS_MAX 16

static bool is_managers_reset(const struct record *record, const char *value, uint64_t time_usec) {
    return record->watch.manager_usec > 0 && time_usec <= record->watch.manager_usec + REWRITE_USEC &&
           (streq(value, record->original) || streq(value, "max"));
}

static bool is_nobodys_choice(const struct claims *c, const struct record *record, const char *value,
                              uint64_t time_usec) {
    if (record->id == MACHINE_ID)
        return c->kept[record->knob];
    if (is_managers_reset(record, value, time_usec))
        return true;
    /* Only a file that was made anew changes with no event. */
    if (record->knob == KNOB_WRITEBACK)
        return !record->watch.modified;
    return time_usec < record->watch.since_usec + SETTING_UP_USEC;
}

static void log_choice(const struct record *record, const char *value) {
    if (record->knob == KNOB_HUGE_PAGES)
        log_message(
            LOG_NOTICE, MESSAGE_OUTSIDE_CHANGE, 0,
            "Huge pages were set to %s from outside. Leaving them alone until \"zswapctl auto\" or a reboot.",
            value);
    else if (streq(value, record->value))
        log_message(LOG_NOTICE, MESSAGE_OUTSIDE_CHANGE, 0,
                    "%s was turned off from outside as well. It stays off, and is no longer guarded.",
                    knob_title(record).text);
    else
        log_message(
            LOG_NOTICE, MESSAGE_OUTSIDE_CHANGE, 0,
            "%s was changed from outside, from %s to %s. Leaving it alone until \"zswapctl auto\" or a "
            "reload.",
            knob_title(record).text, value_in_words(record->knob, record->value),
            value_in_words(record->knob, value));
}

/* Returns whether the policy should hear of it soon. A glance sees to a cap that was reset. */
static bool yield(struct claims *c, struct record *record, const char *value, uint64_t time_usec) {
    bool chosen = !is_nobodys_choice(c, record, value, time_usec), held = record->owner == OWNER_OTHER;
    bool is_writeback = record->knob == KNOB_WRITEBACK;

    if (chosen && !held)
        log_choice(record, value);
    if (is_writeback && is_managers_reset(record, value, time_usec))
        log_info("%s was reset by its service manager.", knob_title(record).text);
    /* This reaches the children that have copied the 0. */
    if (is_writeback && streq(value, "1"))
        claims_release(c, record);
    c->outside_changes += chosen;
    ledger_yield(&c->ledger, record, value, chosen || held ? OWNER_OTHER : OWNER_NOBODY);
    claims_follow(c, record, time_usec);
    return chosen || is_writeback;
}

int other_writers_check(struct claims *c, struct record *record, uint64_t time_usec) {
    bool followed = record->id == MACHINE_ID ? record->value[0] : record->owner == OWNER_ZSWAPD;
    uint64_t stamp = c->huge_pages_stamp;
    char value[KNOB_VALUE_SIZE];
    int r = claims_read(c, record, value);

    if (r == -ENOENT && record->id != MACHINE_ID)
        claims_restore(c, record);
    if (r < 0 || claims_is_locked(c, record->knob))
        return r;
    if (followed && (!record_expects(record, value) || (stamp != 0 && stamp != c->huge_pages_stamp)))
        return yield(c, record, value, time_usec);
    ledger_settle(&c->ledger, record, value);
    return 0;
}

bool other_writers_check_parameters(struct claims *c) {
    bool news = false;

    for (enum knob knob = 0; knob < PARAMETER_COUNT; knob++)
        news |= other_writers_check(c, &c->ledger.records[knob], 0) > 0;
    return news;
}

static bool follow_keeper(struct claims *c, uint64_t time_usec) {
    size_t n = c->guarded.n;

    if (!keeper_released(c->guarded.keeper))
        return false;
    for (size_t i = n; i-- > 0;) {
        struct record *record = ledger_find(&c->ledger, c->guarded.items[i].id, KNOB_WRITEBACK);

        claims_release(c, record);
        record->retry_usec = time_usec + REST_AFTER_KEEPER_USEC;
    }
    log_message(LOG_WARNING, MESSAGE_KEEPER_RELEASED, 0,
                "zswapd was stopped or stalled, so its keeper turned writeback on for %zu guarded cgroup%s.",
                n, n == 1 ? "" : "s");
    return true;
}

/* The shell's ">" counts as a change when it opens the file, so an unchanged 0 means nothing until it is
 * closed. */
static bool follow_write(struct claims *c, struct record *record, uint32_t mask, uint64_t time_usec) {
    record->watch.modified |= mask & IN_MODIFY;
    if (!record->watch.modified)
        return false;

    int r = other_writers_check(c, record, time_usec);
    if (r != 0 || record->owner != OWNER_ZSWAPD || !(mask & IN_CLOSE_WRITE))
        return r > 0;
    if (record->knob == KNOB_WRITEBACK)
        return yield(c, record, "0", time_usec);
    record->watch.modified = false;
    return false;
}

static bool handle_event(struct claims *c, const struct inotify_event *event, uint64_t time_usec) {
    for (size_t i = 0; i < c->ledger.n && (event->mask & (IN_MODIFY | IN_CLOSE_WRITE)); i++) {
        struct record *record = &c->ledger.records[i];

        if (record->watch.begun && event->wd == record->watch.manager)
            record->watch.manager_usec = time_usec;
        if (record->watch.begun && event->wd == record->watch.file)
            return follow_write(c, record, event->mask, time_usec);
    }
    return false;
}

bool other_writers_check_events(struct claims *c, uint64_t time_usec) {
    struct inotify_event events[64]; /* events on files carry no name */
    bool news = false;

    for (int i = 0; i < EVENT_READS_MAX; i++) {
        ssize_t n = read(c->inotify_fd, events, sizeof(events));

        /* After the read, so that no write of the keeper's is among the events without our knowing. */
        news |= follow_keeper(c, time_usec);
        if (n <= 0)
            break;
        for (size_t j = 0; j < (size_t)n / sizeof(*events); j++)
            news |= handle_event(c, &events[j], time_usec);
    }
    return news;
}

struct marking {
    struct claims *claims;
    struct sample *sample;
};

/* The sample may be older than the last write, so only the file can show that someone else was there. */
static void mark(struct record *record, struct cgroup_sample *cgroup, void *userdata) {
    const struct marking *m = userdata;

    if (cgroup && record->owner != OWNER_ZSWAPD)
        return;
    /* A record with no watch was taken over from an earlier run of the daemon. */
    if (cgroup && !record->watch.begun)
        claims_follow(m->claims, record, 0);
    if (streq(record_sampled(record, m->sample, cgroup).text, record->value) ||
        other_writers_check(m->claims, record, m->sample->time_usec) >= 0)
        record_show(record, m->sample, cgroup);
}

static bool is_spent(const struct record *record, uint64_t time_usec) {
    return record->owner != OWNER_ZSWAPD &&
           (!record->listed || (record->owner == OWNER_NOBODY && time_usec >= record->retry_usec));
}

void other_writers_mark(struct claims *c, struct sample *sample) {
    struct ledger *ledger = &c->ledger;

    ledger_visit(ledger, sample, mark, &(struct marking){c, sample});

    /* Most of these are gone. Out of the sampler's sight, nobody would guard a shield or keep a cap right. */
    for (struct record *record = ledger->records; record < ledger->records + ledger->n; record++)
        if (!record->listed && (record->knob == KNOB_WRITEBACK || !host_is_behind(c->host)))
            claims_restore(c, record);
    ledger_sweep(ledger, is_spent, sample->time_usec);

    const char *own_percent = ledger->records[KNOB_MAX_POOL_PERCENT].original;
    sample->own_pool_percent = *own_percent ? knob_parse_bytes(own_percent) : UNKNOWN;
    ledger_mark_holds(ledger, sample, sample->time_usec);
    for (enum knob knob = 0; knob < PARAMETER_COUNT; knob++)
        sample->held_knobs |= (uint64_t)claims_is_locked(c, knob) << knob;
}

void other_writers_hand_back(struct claims *c, struct record *record) {
    /* The knob is read afresh, so that a change from before this call does not start a new hold. */
    if (record->id == MACHINE_ID)
        other_writers_check(c, record, 0);
    else if (record->owner != OWNER_ZSWAPD)
        claims_follow(c, record, 0);
    if (record->owner == OWNER_OTHER)
        record->owner = OWNER_NOBODY;
    record->retry_usec = 0;
}

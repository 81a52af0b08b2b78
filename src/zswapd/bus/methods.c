/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapd/bus/methods.h"

#include <errno.h>

#include "base/bus-names.h"
#include "base/escape.h"
#include "zswapd/bus/drain-request.h"
#include "zswapd/loop/memory-lock.h"
#include "zswapd/loop/tick.h"
#include "zswapd/output/publish.h"
#include "zswapd/settings/settings.h"

static const struct {
    const char *member;
    char *(*answer)(struct daemon *daemon);
    unsigned sample_flags;
} queries[QUERY_COUNT] = {
    {"GetStatus", publish_status, 0},
    {"GetHistory", publish_history, 0},
    {"GetCgroups", publish_cgroups, SAMPLE_CGROUPS},
    {"GetRecord", publish_record, SAMPLE_CGROUPS},
    {"GetMetrics", publish_metrics, SAMPLE_CGROUPS},
};

void methods_forget_answers(struct methods *m) {
    for (size_t i = 0; i < QUERY_COUNT; i++)
        free(TAKE_PTR(m->answers[i]));
}

static int on_query(sd_bus_message *call, void *userdata, _unused_ sd_bus_error *ret_error) {
    struct methods *m = userdata;
    size_t i = 0;

    while (i < QUERY_COUNT - 1 && !streq(queries[i].member, sd_bus_message_get_member(call)))
        i++;
    tick_if_stale(m->daemon, queries[i].sample_flags);
    if (TAKE(m->answers_tick_usec, m->daemon->tick_usec) != m->daemon->tick_usec)
        methods_forget_answers(m);
    if (!m->answers[i]) {
        m->answers[i] = queries[i].answer(m->daemon);
        trim_heap(); /* a JSON tree takes ten times the memory of its text */
    }
    return m->answers[i] ? sd_bus_reply_method_return(call, "s", m->answers[i]) : -ENOMEM;
}

void methods_answer_waiters(struct methods *m, uint64_t ticket) {
    const char *error = m->daemon->reload_error.text;
    size_t n = 0;

    for (; n < m->n_waiters && m->waiters[n].ticket <= ticket; n++) {
        if (*error)
            sd_bus_reply_method_errorf(m->waiters[n].call, SD_BUS_ERROR_FAILED, "%s", error);
        else
            sd_bus_reply_method_return(m->waiters[n].call, "");
        sd_bus_message_unref(m->waiters[n].call);
    }
    m->n_waiters -= n;
    memmove(m->waiters, m->waiters + n, m->n_waiters * sizeof(*m->waiters));
}

void methods_drop_waiters(struct methods *m) {
    while (m->n_waiters > 0)
        sd_bus_message_unref(m->waiters[--m->n_waiters].call);
}

static int reload(struct methods *m, sd_bus_message *call) {
    if (m->n_waiters == WAITERS_MAX)
        return sd_bus_reply_method_errorf(
            call, SD_BUS_ERROR_LIMITS_EXCEEDED,
            "too many reloads are waiting for the config's disk; try again later");

    int r = loader_request(m->daemon->loader, &m->waiters[m->n_waiters].ticket);
    if (r < 0)
        return r;
    m->waiters[m->n_waiters++].call = sd_bus_message_ref(call);
    return 0;
}

/* A time too far off to count is as good as the next reboot. */
static uint64_t until(uint64_t duration_usec) {
    uint64_t time_usec = now_usec(CLOCK_MONOTONIC);

    return duration_usec == 0 || duration_usec > UNKNOWN - time_usec ? UNKNOWN : time_usec + duration_usec;
}

static int change_settings(struct daemon *d, sd_bus_message *call) {
    const char *member = sd_bus_message_get_member(call), *name, *value = "";
    struct config_error error;
    uint64_t usec = 0;
    int r = sd_bus_message_read(call, "s", &name);

    if (r >= 0 && !streq(member, "Auto"))
        r = sd_bus_message_read(call, "st", &value, &usec);
    if (r < 0)
        return r;

    _cleanup_free_ char *raw = strdup(name);
    if (!raw)
        return -ENOMEM;
    unescape(raw);
    if (streq(member, "Auto"))
        r = settings_hand_back(d, raw, &error);
    else if (streq(member, "Set"))
        r = settings_override(d, (struct override){name, NULL, value, until(usec)}, &error);
    else
        r = settings_override(
            d,
            (struct override){rule_key_name(streq(member, "SetReclaim") ? RULE_RECLAIM : RULE_WRITEBACK), raw,
                              value, until(usec)},
            &error);
    if (r < 0)
        return sd_bus_reply_method_errorf(call, SD_BUS_ERROR_INVALID_ARGS, "%s", error.text);

    /* The daemon steers at once, so that the change is in the kernel when the caller goes on. */
    tick(d, SAMPLE_CGROUPS);
    return sd_bus_reply_method_return(call, "");
}

static int drain(struct daemon *d, sd_bus_message *call) {
    _cleanup_free_ char *glob = NULL, *progress = NULL;
    struct config_error error;
    const char *name;
    uint32_t percent;
    int r;

    if (sd_bus_message_is_method_call(call, NULL, "DrainForHibernation")) {
        r = drain_for_hibernation(d, &error);
    } else {
        r = sd_bus_message_read(call, "su", &name, &percent);
        if (r < 0 || !(glob = strdup(name)))
            return r < 0 ? r : -ENOMEM;
        r = drain_request(d, unescape(glob), percent, &error);
    }
    if (r < 0)
        return sd_bus_reply_method_errorf(call, SD_BUS_ERROR_FAILED, "%s", error.text);
    if (r > 0)
        tick(d, SAMPLE_CGROUPS);
    progress = publish_drain(d);
    return progress ? sd_bus_reply_method_return(call, "s", progress) : -ENOMEM;
}

static int end_drain(struct daemon *d, sd_bus_message *call) {
    drain_end(d);
    tick(d, SAMPLE_CGROUPS);
    return sd_bus_reply_method_return(call, "");
}

struct pending {
    struct methods *methods;
    sd_bus_message *call;
};

static int on_caller_known(sd_bus_message *reply, void *userdata, _unused_ sd_bus_error *ret_error) {
    const struct pending *p = userdata;
    uint32_t uid;
    int r;

    if (sd_bus_message_is_method_error(reply, NULL) || sd_bus_message_read(reply, "u", &uid) <= 0 || uid != 0)
        r = sd_bus_reply_method_errorf(p->call, SD_BUS_ERROR_ACCESS_DENIED,
                                       "only root may do that; use sudo");
    else if (sd_bus_message_is_method_call(p->call, NULL, "Reload"))
        r = reload(p->methods, p->call);
    else if (sd_bus_message_is_method_call(p->call, NULL, "EndDrain"))
        r = end_drain(p->methods->daemon, p->call);
    else if (startswith(sd_bus_message_get_member(p->call), "Drain"))
        r = drain(p->methods->daemon, p->call);
    else
        r = change_settings(p->methods->daemon, p->call);
    if (r < 0)
        sd_bus_reply_method_errno(p->call, r, NULL);
    sd_bus_message_unref(p->call);
    return 1;
}

/*
 * The bus's policy keeps other users from these methods; this is the second lock. sd-bus could make the check
 * itself, but it would wait for the bus to answer.
 */
static int on_change(sd_bus_message *call, void *userdata, _unused_ sd_bus_error *ret_error) {
    _cleanup_(sd_bus_slot_unrefp) sd_bus_slot *slot = NULL;
    _cleanup_free_ struct pending *p = malloc(sizeof(*p));

    if (!p)
        return -ENOMEM;

    int r = sd_bus_call_method_async(sd_bus_message_get_bus(call), &slot, "org.freedesktop.DBus",
                                     "/org/freedesktop/DBus", "org.freedesktop.DBus", "GetConnectionUnixUser",
                                     on_caller_known, p, "s", sd_bus_message_get_sender(call));
    if (r < 0)
        return r;

    /* sd-bus runs every callback in the end, with an error if the connection closes. */
    *TAKE_PTR(p) = (struct pending){userdata, sd_bus_message_ref(call)};
    sd_bus_slot_set_destroy_callback(slot, free);
    sd_bus_slot_set_floating(slot, true);
    return 1;
}

#define QUERY(name, result) \
    SD_BUS_METHOD_WITH_NAMES(name, "", "", "s", SD_BUS_PARAM(result), on_query, SD_BUS_VTABLE_UNPRIVILEGED)
#define CHANGE(name, signature, names) \
    SD_BUS_METHOD_WITH_NAMES(name, signature, names, "", "", on_change, SD_BUS_VTABLE_UNPRIVILEGED)
#define DRAIN(name, signature, names)                                                    \
    SD_BUS_METHOD_WITH_NAMES(name, signature, names, "s", SD_BUS_PARAM(json), on_change, \
                             SD_BUS_VTABLE_UNPRIVILEGED)

static const sd_bus_vtable vtable[] = {
    SD_BUS_VTABLE_START(0),
    QUERY("GetStatus", json),
    QUERY("GetHistory", json),
    QUERY("GetCgroups", json),
    QUERY("GetRecord", json),
    QUERY("GetMetrics", text),
    CHANGE("Reload", "", ""),
    CHANGE("Set", "sst", "key\0value\0usec\0"),
    CHANGE("SetWriteback", "sst", "glob\0mode\0usec\0"),
    CHANGE("SetReclaim", "sst", "glob\0mode\0usec\0"),
    CHANGE("Auto", "s", "key\0"),
    DRAIN("Drain", "su", "cgroup\0percent\0"),
    DRAIN("DrainForHibernation", "", ""),
    CHANGE("EndDrain", "", ""),
    SD_BUS_VTABLE_END,
};

int methods_add(struct methods *m, sd_bus *connection) {
    return sd_bus_add_object_vtable(connection, NULL, BUS_PATH, BUS_INTERFACE, vtable, m);
}

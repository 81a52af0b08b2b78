/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapd/bus/bus.h"

#include <errno.h>

#include "base/bus-names.h"
#include "base/log.h"
#include "zswapd/bus/methods.h"
#include "zswapd/keeper/own-unit.h"
#include "zswapd/knobs/preload.h"

#define SYSTEM_BUS_ADDRESS "unix:path=/run/dbus/system_bus_socket"

/* A restarted bus is back within moments. After these retries the ticks try, which costs no wake-up. */
#define RETRY_FIRST_USEC (250 * USEC_PER_MSEC)
#define RETRY_LAST_USEC (8 * USEC_PER_SEC)

/* Answers pile up here when the bus stops reading. */
#define UNSENT_MAX 16

struct bus {
    struct methods methods;
    sd_bus *connection;
    sd_event_source *retry_timer;
    uint64_t retry_usec;
    bool named, complained;
};

static void disconnect(struct bus *bus) {
    methods_drop_waiters(&bus->methods);
    sd_bus_detach_event(bus->connection);
    bus->connection = sd_bus_close_unref(bus->connection); /* flushing could block */
    bus->named = false;
}

static void give_up(struct bus *bus, const char *cause) {
    if (!TAKE(bus->complained, true))
        log_notice("Not on the system bus: %s. Steering goes on, but zswapctl cannot reach the daemon.",
                   cause);
    if (bus->connection)
        disconnect(bus);
    if (bus->retry_usec > RETRY_LAST_USEC)
        return;
    sd_event_source_set_time(bus->retry_timer, now_usec(CLOCK_MONOTONIC) + bus->retry_usec);
    sd_event_source_set_enabled(bus->retry_timer, SD_EVENT_ONESHOT);
    bus->retry_usec *= 2;
}

static int on_name(sd_bus_message *reply, void *userdata, _unused_ sd_bus_error *ret_error) {
    struct bus *bus = userdata;
    uint32_t result = 0;

    if (sd_bus_message_is_method_error(reply, SD_BUS_ERROR_ACCESS_DENIED)) {
        give_up(bus, "its policy lacks " BUS_NAME ".conf; install that and reload the bus");
    } else if (sd_bus_message_is_method_error(reply, NULL)) {
        give_up(bus, "it does not answer");
    } else if (sd_bus_message_read(reply, "u", &result) < 0 || result != 1 /* primary owner */) {
        give_up(bus, "another program has the name " BUS_NAME);
    } else {
        bus->named = true;
        bus->retry_usec = RETRY_FIRST_USEC;
        if (TAKE(bus->complained, false))
            log_info("On the system bus now.");
    }
    return 1;
}

static int filter(sd_bus_message *message, void *userdata, _unused_ sd_bus_error *ret_error) {
    struct bus *bus = userdata;
    uint64_t n_unsent = 0;

    if (sd_bus_message_is_signal(message, "org.freedesktop.DBus.Local", "Disconnected")) {
        give_up(bus, "the connection was closed");
        return 1;
    }
    sd_bus_get_n_queued_write(bus->connection, &n_unsent);
    return n_unsent > UNSENT_MAX && sd_bus_message_is_method_call(message, NULL, NULL);
}

/* sd_bus_open_system() would let any caller attach descriptors, and closing one can block, as on FUSE. */
static int open_without_descriptors(sd_bus **ret) {
    _cleanup_(sd_bus_close_unrefp) sd_bus *connection = NULL;
    int r = sd_bus_new(&connection);

    if (r >= 0)
        r = sd_bus_set_address(connection, secure_getenv("DBUS_SYSTEM_BUS_ADDRESS") ?: SYSTEM_BUS_ADDRESS);
    if (r >= 0)
        r = sd_bus_set_bus_client(connection, true);
    if (r >= 0)
        r = sd_bus_negotiate_fds(connection, false);
    if (r >= 0)
        r = sd_bus_start(connection);
    if (r < 0)
        return r;
    *ret = TAKE_PTR(connection);
    return 0;
}

static int open_connection(struct bus *bus) {
    int r = open_without_descriptors(&bus->connection);

    if (r >= 0)
        r = sd_bus_attach_event(bus->connection, bus->methods.daemon->event, SD_EVENT_PRIORITY_IDLE);
    if (r >= 0)
        r = sd_bus_add_filter(bus->connection, NULL, filter, bus);
    if (r >= 0)
        r = methods_add(&bus->methods, bus->connection);
    if (r >= 0 && is_service()) {
        keeper_request_unit(bus->connection, bus->methods.daemon->keeper->pid);
        preload_compressors(bus->connection, bus->methods.daemon->config);
    }
    if (r >= 0)
        r = sd_bus_request_name_async(bus->connection, NULL, BUS_NAME, 0, on_name, bus);
    return r;
}

void bus_connect(struct bus *bus) {
    int r = bus->connection ? 0 : open_connection(bus);

    if (r < 0)
        give_up(bus, r == -ENOENT || r == -ECONNREFUSED ? "it is not running" : strerror(-r));
}

static int on_retry(_unused_ sd_event_source *source, _unused_ uint64_t time_usec, void *userdata) {
    bus_connect(userdata);
    return 0;
}

int bus_new(struct daemon *daemon, struct bus **ret) {
    _cleanup_free_ struct bus *bus = malloc(sizeof(*bus));

    if (!bus)
        return -ENOMEM;
    *bus = (struct bus){.methods.daemon = daemon, .retry_usec = RETRY_FIRST_USEC};

    int r =
        sd_event_add_time(daemon->event, &bus->retry_timer, CLOCK_MONOTONIC, UINT64_MAX, 0, on_retry, bus);
    if (r < 0)
        return r;
    bus_connect(bus);
    *ret = TAKE_PTR(bus);
    return 0;
}

void bus_free(struct bus *bus) {
    if (!bus)
        return;
    if (bus->connection)
        disconnect(bus);
    methods_forget_answers(&bus->methods);
    sd_event_source_unref(bus->retry_timer);
    free(bus);
}

bool bus_starting(const struct bus *bus) {
    return bus->connection && !bus->named;
}

void bus_reloaded(struct bus *bus, uint64_t ticket) {
    if (is_service())
        preload_compressors(bus->connection, bus->methods.daemon->config);
    methods_answer_waiters(&bus->methods, ticket);
}

/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapctl/client.h"

#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <systemd/sd-bus.h>

#include "base/bus-names.h"
#include "base/file.h"
#include "base/log.h"

/* Reading goes on without the daemon, so it gives up early; a change is worth the wait. */
#define GET_TIMEOUT_USEC (2 * USEC_PER_SEC)
#define CHANGE_TIMEOUT_USEC (15 * USEC_PER_SEC)

int client_daemon_pid(void) {
    char text[512], path[64];

    if (read_file_at(AT_FDCWD, PID_FILE, text, sizeof(text)) < 0)
        return -ESRCH;
    long pid = strtol(text, NULL, 10);
    if (pid <= 0 || pid > INT_MAX)
        return -ESRCH;

    /* The file outlives a killed daemon, and its number may have gone to another program. */
    snprintf(path, sizeof(path), "/proc/%ld/stat", pid);
    if (read_file_at(AT_FDCWD, path, text, sizeof(text)) < 0)
        return getsid((pid_t)pid) >= 0 ? (int)pid : -ESRCH; /* /proc may hide other users' processes */
    const char *state = startswith(text + strcspn(text, " "), " (zswapd) ");
    return state && *state != 'Z' ? (int)pid : -ESRCH;
}

/* sd_bus_call() would wait for a hung broker's greeting for 25 s or more, whatever its time-out. */
static int connect_by(uint64_t deadline_usec, sd_bus **ret) {
    _cleanup_(sd_bus_close_unrefp) sd_bus *bus = NULL;
    int r = sd_bus_open_system(&bus);

    while (r >= 0 && sd_bus_is_ready(bus) <= 0) {
        uint64_t left_usec = difference(deadline_usec, now_usec(CLOCK_MONOTONIC));

        r = left_usec > 0 ? sd_bus_process(bus, NULL) : -ETIMEDOUT;
        if (r == 0)
            r = sd_bus_wait(bus, left_usec);
    }
    if (r < 0)
        return r;
    *ret = TAKE_PTR(bus);
    return 0;
}

static int unreachable(void) {
    return client_daemon_pid() > 0 ? -ENOTCONN : -ESRCH;
}

struct call {
    sd_bus *bus;
    sd_bus_message *request, *reply;
    sd_bus_error error;
    uint64_t timeout_usec;
};

static void call_done(struct call *call) {
    sd_bus_error_free(&call->error);
    sd_bus_message_unref(call->reply);
    sd_bus_message_unref(call->request);
    sd_bus_close_unref(call->bus);
}

static int call_prepare(struct call *call, const char *method) {
    if (connect_by(now_usec(CLOCK_MONOTONIC) + call->timeout_usec, &call->bus) < 0)
        return unreachable();

    int r =
        sd_bus_message_new_method_call(call->bus, &call->request, BUS_NAME, BUS_PATH, BUS_INTERFACE, method);
    return r < 0 ? r : sd_bus_message_set_auto_start(call->request, false);
}

/* Leaves call->error set only if it says more than client_strerror() can. */
static int call_send(struct call *call) {
    int r = sd_bus_call(call->bus, call->request, call->timeout_usec, &call->error, &call->reply);

    if (sd_bus_error_has_names(&call->error, SD_BUS_ERROR_SERVICE_UNKNOWN, SD_BUS_ERROR_NAME_HAS_NO_OWNER))
        r = unreachable();
    else if (sd_bus_error_has_names(&call->error, SD_BUS_ERROR_TIMEOUT, SD_BUS_ERROR_NO_REPLY))
        r = -ETIMEDOUT;
    else if (geteuid() != 0 && sd_bus_error_has_names(&call->error, SD_BUS_ERROR_ACCESS_DENIED,
                                                      SD_BUS_ERROR_INTERACTIVE_AUTHORIZATION_REQUIRED))
        r = -EACCES;
    else
        return r;
    sd_bus_error_free(&call->error);
    return r;
}

int client_get_text(const char *method, char **ret) {
    _cleanup_(call_done) struct call call = {.timeout_usec = GET_TIMEOUT_USEC};
    const char *text = NULL;
    int r = call_prepare(&call, method);

    if (r >= 0)
        r = call_send(&call);
    if (r < 0)
        return r;
    if (sd_bus_message_read(call.reply, "s", &text) <= 0)
        return -EBADMSG;

    char *copy = strdup(text);
    if (!copy)
        return -ENOMEM;
    *ret = copy;
    return 0;
}

static int parse_answer(const char *text, struct json_object **ret) {
    _cleanup_json_ struct json_object *document = json_tokener_parse(text);

    if (json_get_uint(document, "schema") != JSON_SCHEMA_VERSION)
        return -EBADMSG;
    *ret = TAKE_PTR(document);
    return 0;
}

int client_get_json(const char *method, struct json_object **ret) {
    _cleanup_free_ char *text = NULL;
    int r = client_get_text(method, &text);

    return r < 0 ? r : parse_answer(text, ret);
}

const char *client_strerror(int error) {
    switch (-error) {
    case ESRCH:
        return "zswapd is not running; start it with \"systemctl enable --now zswapd\"";
    case ETIMEDOUT:
        return "zswapd does not answer; see \"systemctl status zswapd\"";
    case ENOTCONN:
        return "zswapd is running, but cannot be reached on the system bus; see \"systemctl status dbus\"";
    case EACCES:
        return "permission denied; run this as root";
    case EBADMSG:
        return "zswapd's answer is not understood; after an upgrade, run \"systemctl restart zswapd\"";
    default:
        return strerror(-error);
    }
}

static int change(struct call *call, const char *method, const char *types, va_list list) {
    int r = call_prepare(call, method);

    if (r >= 0) {
        r = sd_bus_message_appendv(call->request, types, list);
        if (r == -EINVAL)
            sd_bus_error_set_const(&call->error, SD_BUS_ERROR_INVALID_ARGS,
                                   "the key or value is not valid UTF-8");
    }
    if (r >= 0)
        r = call_send(call);
    if (sd_bus_error_has_name(&call->error, SD_BUS_ERROR_UNKNOWN_METHOD))
        log_error("zswapd is older than zswapctl; run \"systemctl restart zswapd\"");
    else if (r < 0)
        log_error("%s", call->error.message ? call->error.message : client_strerror(r));
    if (r == -ETIMEDOUT)
        log_info("it may still make the change when it wakes");
    return MIN(r, 0);
}

int client_change(const char *method, const char *types, ...) {
    _cleanup_(call_done) struct call call = {.timeout_usec = CHANGE_TIMEOUT_USEC};
    va_list list;

    va_start(list, types);
    int r = change(&call, method, types, list);
    va_end(list);
    return r;
}

int client_change_json(struct json_object **ret, const char *method, const char *types, ...) {
    _cleanup_(call_done) struct call call = {.timeout_usec = CHANGE_TIMEOUT_USEC};
    const char *text = "";
    va_list list;

    va_start(list, types);
    int r = change(&call, method, types, list);
    va_end(list);
    if (r < 0)
        return r;
    sd_bus_message_read(call.reply, "s", &text);
    r = parse_answer(text, ret);
    return r < 0 ? log_error_errno(r, "%s", client_strerror(r)) : 0;
}

static void add_start_error(struct json_object *daemon) {
    _cleanup_(config_freep) struct config *config = NULL;
    struct config_error error;

    if (config_load(NULL, NULL, &config, &error) == -EINVAL)
        json_add_text(daemon, "config_error", error.text);
}

struct json_object *client_status(bool ask) {
    struct json_object *document = NULL;
    int r = ask ? client_get_json("GetStatus", &document) : -ESRCH;

    if (r >= 0)
        return document;
    document = json_new_document();

    struct json_object *daemon = json_add_object(document, "daemon");
    json_add_flag(daemon, "running", r != -ESRCH);
    if (r != -ESRCH) {
        int pid = client_daemon_pid();

        json_add_flag(daemon, "responding", false);
        json_add_uint(daemon, "pid", pid > 0 ? (uint64_t)pid : UNKNOWN);
        json_add_text(daemon, "error", client_strerror(r));
    } else if (ask) {
        add_start_error(daemon);
    }
    return document;
}

/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapd/keeper/own-unit.h"

#include "base/log.h"
#include "base/macro.h"

static void complain(const char *cause) {
    log_notice("The keeper stays in this unit, so \"systemctl kill\" hits it too: %s", cause);
}

static int on_reply(sd_bus_message *reply, _unused_ void *userdata, _unused_ sd_bus_error *ret_error) {
    const sd_bus_error *error = sd_bus_message_get_error(reply);

    /* The daemon asks again each time that it comes onto the bus. */
    if (error && !sd_bus_error_has_name(error, "org.freedesktop.systemd1.UnitExists"))
        complain(error->message ?: error->name);
    return 1;
}

void keeper_request_unit(sd_bus *connection, pid_t keeper) {
    char name[64];

    snprintf(name, sizeof(name), "zswap-keeper-%d.scope", (int)keeper);
    int r = sd_bus_call_method_async(connection, NULL, "org.freedesktop.systemd1",
                                     "/org/freedesktop/systemd1", "org.freedesktop.systemd1.Manager",
                                     "StartTransientUnit", on_reply, NULL, "ssa(sv)a(sa(sv))", name, "fail",
                                     3, "Description", "s", "zswapd's keeper", "PIDs", "au", 1,
                                     (uint32_t)keeper, "CollectMode", "s", "inactive-or-failed", 0);
    if (r < 0)
        complain(strerror(-r));
}

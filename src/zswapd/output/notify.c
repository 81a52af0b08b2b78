/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapd/output/notify.h"

#include <errno.h>
#include <inttypes.h>
#include <stddef.h>
#include <systemd/sd-daemon.h>

#include "base/macro.h"
#include "base/units.h"

/* The watchdog gets longer than any disk takes to make room for a hibernation image. */
#define HIBERNATION_WATCHDOG_USEC USEC_PER_HOUR

bool is_service(void) {
    return getenv("NOTIFY_SOCKET");
}

void notifier_init(struct notifier *n) {
    const char *path = getenv("NOTIFY_SOCKET");

    *n = (struct notifier){.fd = -1, .address.sun_family = AF_UNIX, .watchdog_usec = UNKNOWN};
    if (!path || (path[0] != '/' && path[0] != '@') || strlen(path) > sizeof(n->address.sun_path))
        return;

    memcpy(n->address.sun_path, path, strlen(path));
    if (path[0] == '@')
        n->address.sun_path[0] = '\0';
    n->address_size = (socklen_t)(offsetof(struct sockaddr_un, sun_path) + strlen(path));
    n->fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (sd_watchdog_enabled(false, &n->watchdog_usec) <= 0)
        n->watchdog_usec = UNKNOWN;
}

int notify(const struct notifier *n, const char *text) {
    const struct sockaddr *address = (const struct sockaddr *)&n->address;

    if (n->fd < 0)
        return 0;
    return sendto(n->fd, text, strlen(text), MSG_NOSIGNAL, address, n->address_size) < 0 ? -errno : 0;
}

void notify_hibernating(struct notifier *n, bool hibernating) {
    char text[64];

    if (!known(n->watchdog_usec) || hibernating == n->hibernating)
        return;
    snprintf(text, sizeof(text), "WATCHDOG_USEC=%" PRIu64,
             MAX(n->watchdog_usec, hibernating ? HIBERNATION_WATCHDOG_USEC : 0));
    if (notify(n, text) == 0)
        n->hibernating = hibernating;
}

uint64_t notify_alive(struct notifier *n, uint64_t time_usec) {
    if (!known(n->watchdog_usec))
        return UNKNOWN;
    if (time_usec >= n->ping_usec) {
        if (notify(n, "WATCHDOG=1") < 0)
            return USEC_PER_SEC;
        n->ping_usec = time_usec + n->watchdog_usec / 4;
    }
    return n->watchdog_usec / 2;
}

/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* Talks to the service manager, if there is one. sd_notify() would wait whenever PID 1 does not read. */

#include <stdbool.h>
#include <stdint.h>
#include <sys/socket.h>
#include <sys/un.h>

struct notifier {
    int fd; /* -1 with no manager */
    struct sockaddr_un address;
    socklen_t address_size;
    uint64_t watchdog_usec; /* UNKNOWN with no watchdog */
    uint64_t ping_usec;
    bool hibernating; /* as last told to the manager */
};

bool is_service(void);

void notifier_init(struct notifier *notifier);
int notify(const struct notifier *notifier, const char *text);

/* Gives the watchdog longer, since its clock runs on while the daemon is frozen for an image. */
void notify_hibernating(struct notifier *notifier, bool hibernating);

/* Pings the watchdog if that is due. Returns how long the caller may sleep before the next call. */
uint64_t notify_alive(struct notifier *notifier, uint64_t time_usec);

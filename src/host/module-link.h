/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* Generic netlink that never waits, and the module's messages. For module.c and module-watch.c. */

#include <netlink/genl/genl.h>

#include "base/macro.h"
#include "host/sample.h"

DEFINE_CLEANUP(struct nl_sock *, nl_socket_free)

/* A negative result ends the reading, and is passed on. */
typedef int (*link_handler_t)(struct nlmsghdr *message, void *context);

int link_open(struct nl_sock **ret);

/*
 * Hands one datagram's messages to the handler. Returns 1 if a dump ended there and otherwise 0; -EAGAIN if
 * there is none, -EINTR if the dump is inconsistent, or the error that the kernel answered with.
 */
int link_receive(struct nl_sock *socket, link_handler_t handler, void *context);
int link_dispatch(void *datagram, size_t size, link_handler_t handler, void *context);

/* flags is 0 or NLM_F_DUMP. Opens *socket if it is NULL, and closes it on failure. */
int link_request(struct nl_sock **socket, int family_id, int command, int flags, link_handler_t handler,
                 void *context);

struct module_family {
    uint16_t id;
    uint32_t version;
    uint32_t group;
};

/* -ENOENT if the module is not loaded. */
int link_find_family(struct nl_sock **socket, struct module_family *ret);

struct module_row {
    uint64_t id;
    uint64_t rejected_pages;
    uint64_t disk_in_pages;
    bool counted; /* any of its counters is above 0 */
};

/* Takes any message of the netlink controller. Returns 1 if it is about the module, otherwise 0. */
int module_parse_family(struct nlmsghdr *message, struct module_family *ret);

/* These give -EBADMSG for what is missing or malformed. */
int module_parse_stats(struct nlmsghdr *message, struct module_sample *ret);
int module_parse_ages(struct nlmsghdr *message, struct ages_sample *ret);
int module_parse_row(struct nlmsghdr *message, struct module_row *ret);

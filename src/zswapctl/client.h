/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* Talks to the daemon; base/bus-names.h lists the methods. No call starts it, and none waits long. */

#include "report/json.h"

/*
 * Call a Get method, and log nothing. -ESRCH: the daemon is not running. -ETIMEDOUT: it is, but does not
 * answer. -ENOTCONN: it is, but cannot be reached on the bus.
 */
int client_get_text(const char *method, char **ret);
int client_get_json(const char *method, struct json_object **ret);

/* What such an error means and what to do about it, as a clause. */
const char *client_strerror(int error);

/* Calls a method that changes something, with sd_bus_message_append()'s arguments. Logs any failure. */
int client_change(const char *method, const char *types, ...);

/* The same, for a method that answers in JSON. */
int client_change_json(struct json_object **ret, const char *method, const char *types, ...);

/* The running daemon's PID, found without the bus; -ESRCH if there is none. */
int client_daemon_pid(void);

/* GetStatus's answer, or else a document whose "daemon" says how far it got. NULL if memory is short. */
struct json_object *client_status(bool ask);

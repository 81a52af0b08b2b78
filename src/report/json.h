/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* The JSON that the daemon and zswapctl give out. docs/zswapctl.schema.json describes it. */

#include <json-c/json.h>

#include "base/macro.h"
#include "report/snapshot.h"

#define JSON_SCHEMA_VERSION 1

/* Anyone may ask for verdicts, on the loop that runs the guard. Those that matter least are left out. */
#define JSON_VERDICTS_MAX 500

/* The status names so many of the cgroups under reclaim = cold. */
#define JSON_COLD_CGROUPS_MAX 3

DEFINE_CLEANUP(struct json_object *, json_object_put)
#define _cleanup_json_ _cleanup_(json_object_putp)

/*
 * Building. A NULL key appends to an array. Short of memory a member is left out, and a NULL parent is
 * ignored, so that only the final text needs a check.
 */

struct json_object *json_new_document(void); /* {"schema": 1} */

/* Takes the value, also on failure. NULL is null. */
void json_add(struct json_object *parent, const char *key, struct json_object *value);

/* These return the new member, which belongs to the parent. */
struct json_object *json_add_object(struct json_object *parent, const char *key);
struct json_object *json_add_array(struct json_object *parent, const char *key);

void json_add_uint(struct json_object *parent, const char *key, uint64_t value); /* UNKNOWN is null */
void json_add_flag(struct json_object *parent, const char *key, uint64_t value); /* 0, 1 or UNKNOWN */
void json_add_real(struct json_object *parent, const char *key, double value);   /* NAN is null */

/* For text that is printable already. NULL and "" are null. */
void json_add_text(struct json_object *parent, const char *key, const char *text);

/* For users' bytes, such as cgroup names and paths: escapes them as in base/escape.h. NULL is null. */
void json_add_escaped(struct json_object *parent, const char *key, const char *raw);

/* Takes the document. Returns one line to free(), or NULL if the document is NULL or memory is short. */
char *json_finish(struct json_object *document);

/* Reading. What is missing, null or of another type is NULL, UNKNOWN, NAN or 0. */

struct json_object *json_get(struct json_object *parent, const char *key);
const char *json_get_text(struct json_object *parent, const char *key);
const char *json_get_word(struct json_object *parent, const char *key); /* to print: "unknown" for NULL */
uint64_t json_get_uint(struct json_object *parent, const char *key);    /* also a boolean, as 0 or 1 */
double json_get_real(struct json_object *parent, const char *key);
size_t json_length(struct json_object *array);

/* The answers of the daemon's GetStatus, GetHistory and GetCgroups, as in json_finish(). */
char *json_daemon_status(const struct snapshot *snapshot);
char *json_daemon_drain(const struct snapshot *snapshot);
char *json_daemon_history(const struct snapshot *snapshot);
char *json_daemon_cgroups(const struct snapshot *snapshot);

/*
 * Appends a decision to an array, or adds it under a key, and returns it so that the caller can add its
 * time. cgroup is the raw path; NULL or "" if there is none.
 */
struct json_object *json_add_decision(struct json_object *parent, const char *key,
                                      const struct decision *decision, const char *cgroup);

/* The document of "zswapctl status --json". daemon is GetStatus's answer, or one made in its likeness. */
struct json_object *json_status(const struct sample *sample, struct json_object *daemon);

/* Adds to that document how the machine fares, in one sentence. */
void json_add_verdict(struct json_object *status, const struct outlook *day, const struct sample *sample);

/* That of "zswapctl cgroups --json". earlier gives the rates and daemon is GetCgroups's; both may be NULL. */
struct json_object *json_cgroups(const struct sample *sample, const struct sample *earlier,
                                 struct json_object *daemon);

/* Members that several documents have. */
void json_add_reason(struct json_object *parent, enum reason reason); /* "reason" and "message" */
void json_add_pressure(struct json_object *parent, const struct pressure_sample *pressure);
struct json_object *json_add_module_totals(struct json_object *parent, const struct module_sample *module);

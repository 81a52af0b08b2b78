/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* A tally as a line of the record. zswapd(8) has the format. */

#include "record/tally.h"
#include "report/json.h"

#define RECORD_VERSION 1

/* A tally's times count from a boot. So a step of the wall clock moves nothing that this boot has written. */
struct boot {
    char id[40];  /* "" if it is not known */
    double epoch; /* when it was, in Unix time, by the wall clock as it is now */
};

struct boot boot_read(int root_fd);

struct json_object *tally_to_json(const struct tally *tally, const struct boot *boot);

/* The times come out as counted from this boot. -EPROTONOSUPPORT for a later version, or else -EBADMSG. */
int tally_from_json(struct json_object *object, const struct boot *boot, struct tally *ret);

/* These two also serve the report. A party's amount goes under the key that is given. */
void json_add_parties(struct json_object *parent, const char *key, const struct party *list, size_t n,
                      const char *amount_key);
void json_add_deeds(struct json_object *parent, unsigned deeds);

/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/*
 * The form of zswapd's files under /run and /var/lib. The first line is "MAGIC VERSION" and the last is
 * "end". Between them each line is a checksum and a record's escaped fields, parted by tabs, so that damage
 * to one record costs no other.
 */

#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#define RECORD_FIELDS_MAX 10

struct record_format {
    const char *file;
    const char *header;
    void (*write)(const void *userdata, FILE *out);
    int (*read)(void *userdata, char **fields, size_t n_fields); /* -EINVAL for a record it does not know */
};

/* For a format's write function. The fields end with NULL. */
void record_file_put(FILE *out, const char *const *fields);

int record_file_parse_number(const char *field, uint64_t *ret);

/* Replaces the file in one step. */
int record_file_save(const struct record_format *format, int dir_fd, const void *userdata);

/*
 * No file is no record. -EBADMSG if the file is damaged, after reading every record that is whole;
 * -EPROTONOSUPPORT, with none read, if it is of another version.
 */
int record_file_load(const struct record_format *format, int dir_fd, void *userdata);

/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* The daemon's log: to the journal under systemd, otherwise to standard error. It never blocks. */

#include "base/knob.h"
#include "base/log.h"

/* units/zswapd.catalog explains each of these messages. */
#define MESSAGE_DECISION "MESSAGE_ID=240d183e52234d2096140a510944378b"
#define MESSAGE_WRITE_FAILED "MESSAGE_ID=e0aaa71f81f94a5d8687d08b3e64b0dd"
#define MESSAGE_OUTSIDE_CHANGE "MESSAGE_ID=b1cf46f90ff04d118b25c6ba41058c26"
#define MESSAGE_RESTORED "MESSAGE_ID=b6dd8c49d84b45ef8101c8530eafdb11"
#define MESSAGE_UNDO_UNUSABLE "MESSAGE_ID=0e579135f493474ab05a3960cdf4c97e"
#define MESSAGE_KEEPER_RELEASED "MESSAGE_ID=b896b835ffcd4714ad6cd3b96405a173"
#define MESSAGE_BAD_CONFIG "MESSAGE_ID=56be5bc2395d4c5ea3699ffe378e9119"
#define MESSAGE_FINDING "MESSAGE_ID=4e00f6b201824c2ba997ab10a1db6098"
#define MESSAGE_SHORTAGE "MESSAGE_ID=7c1f0b6a9d3e4f52a8b4c6d20e915f37"

#define log_message(level, id, error, ...) \
    log_full(level, error, (const char *const[]){id, NULL}, __VA_ARGS__)

/* Gives a knob's value in the words that decisions use. */
static inline const char *value_in_words(enum knob knob, const char *value) {
    return knob_type(knob) != KNOB_TYPE_BOOLEAN ? value : streq(value, "0") ? "off" : "on";
}

#define JOURNAL_FIELDS_MAX 16

/* The caller zeroes this, adds fields, and gives its items to log_full(). */
struct journal_fields {
    size_t n, used;
    const char *items[JOURNAL_FIELDS_MAX + 1];
    char text[2048];
};

/* The format gives "name=value", and the name is put in capitals. A field that does not fit is left out. */
void journal_add(struct journal_fields *fields, const char *format, ...) _printf_(2, 3);
void journal_add_escaped(struct journal_fields *fields, const char *name, const char *raw);

/* Takes over base/log.h. If it cannot, lines go on to standard error directly. */
void journal_open(void);

/* Gives the lines that wait a moment to get out. */
void journal_close(void);

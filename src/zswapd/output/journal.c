/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapd/output/journal.h"

#include <ctype.h>
#include <errno.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdint.h>
#include <sys/stat.h>
#include <sys/uio.h>

#define SD_JOURNAL_SUPPRESS_LOCATION
#include <systemd/sd-journal.h>

#include "base/escape.h"
#include "base/file.h"
#include "base/units.h"
#include "zswapd/support/byte-queue.h"

#define SPOOL_BYTES (64 * KIB) /* the longest plan, with its evidence */
#define RECORD_BYTES 6144
#define FIELDS_MAX 24

/* The log is the one thing that the whole process shares. */
static struct byte_queue *queue;
static bool to_journal;
static atomic_uint n_dropped;

void journal_add(struct journal_fields *fields, const char *format, ...) {
    char *field = fields->text + fields->used;
    size_t room = sizeof(fields->text) - fields->used;
    va_list arguments;

    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(field, room, format, arguments) + 1;
    va_end(arguments);
    if (size >= room || fields->n == JOURNAL_FIELDS_MAX)
        return;
    for (char *c = field; *c != '='; c++)
        *c = (char)toupper((unsigned char)*c);
    fields->items[fields->n++] = field;
    fields->used += size;
}

void journal_add_escaped(struct journal_fields *fields, const char *name, const char *raw) {
    char text[1024];

    escape_into(text, sizeof(text), raw);
    journal_add(fields, "%s=%s", name, text);
}

static bool stderr_is_journal(void) {
    const char *stream = getenv("JOURNAL_STREAM");
    char own[64];
    struct stat st;

    if (!stream || fstat(STDERR_FILENO, &st) < 0)
        return false;
    snprintf(own, sizeof(own), "%ju:%ju", (uintmax_t)st.st_dev, (uintmax_t)st.st_ino);
    return streq(stream, own);
}

/* A record is "NAME=value" strings, the message first, and then an empty one. Returns the next record. */
static const char *emit(const char *record) {
    const char *message = record + strlen("MESSAGE=");
    struct iovec fields[FIELDS_MAX];
    int n = 0;

    for (; *record; record += strlen(record) + 1)
        if (n < FIELDS_MAX)
            fields[n++] = (struct iovec){(void *)record, strlen(record)};

    if (!to_journal || sd_journal_sendv(fields, n) < 0) {
        char line[RECORD_BYTES + 16];

        write_all(STDERR_FILENO, line, (size_t)snprintf(line, sizeof(line), "zswapd: %s\n", message));
    }
    return record + 1;
}

/* A field that does not fit is left out. */
static size_t append(char record[RECORD_BYTES], size_t used, const char *prefix, const char *text) {
    size_t size = (size_t)snprintf(record + used, RECORD_BYTES - used, "%s%s", prefix, text) + 1;

    return used + size < RECORD_BYTES ? used + size : used;
}

static size_t make_record(char record[RECORD_BYTES], int level, const char *message,
                          const char *const *fields) {
    size_t used = append(record, 0, "MESSAGE=", message);

    used = append(record, used, "PRIORITY=", (char[]){(char)('0' + level), '\0'});
    used = append(record, used, "SYSLOG_IDENTIFIER=", "zswapd");
    for (; fields && *fields; fields++)
        used = append(record, used, "", *fields);
    record[used] = '\0';
    return used + 1;
}

static void read_records(_unused_ void *userdata, const char *data, size_t size) {
    for (const char *record = data; record < data + size;)
        record = emit(record);

    /* This line does not go through the queue, which may be full again. */
    unsigned n = atomic_exchange(&n_dropped, 0);
    if (n > 0) {
        char message[96], record[RECORD_BYTES];

        snprintf(message, sizeof(message), "Dropped %u log lines, because nothing was reading them.", n);
        make_record(record, LOG_WARNING, message, NULL);
        emit(record);
    }
}

static void sink(int level, const char *message, const char *const *fields) {
    char record[RECORD_BYTES];

    if (byte_queue_add(queue, record, make_record(record, level, message, fields)) < 0)
        atomic_fetch_add(&n_dropped, 1);
}

void journal_open(void) {
    to_journal = stderr_is_journal();
    if (byte_queue_new("zswap-log", SPOOL_BYTES, read_records, NULL, &queue) == 0)
        log_set_sink(sink);
}

void journal_close(void) {
    if (byte_queue_free(queue, 2 * USEC_PER_SEC)) {
        log_set_sink(NULL);
        queue = NULL;
    }
}

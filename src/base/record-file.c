/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "base/record-file.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <limits.h>

#include "base/escape.h"
#include "base/file.h"
#include "base/macro.h"

#define RECORD_BYTES (3 * PATH_MAX + 512) /* an escaped path and a few short fields */
#define CHECKSUM_DIGITS 8

/* FNV-1a */
static uint32_t checksum(const char *text) {
    uint32_t hash = 2166136261U;

    for (; *text; text++)
        hash = (hash ^ (unsigned char)*text) * 16777619U;
    return hash;
}

void record_file_put(FILE *out, const char *const *fields) {
    char record[RECORD_BYTES] = "";

    for (size_t used = 0; *fields && used < sizeof(record) - 1; fields++) {
        record[used++] = '\t';
        used += escape_into(record + used, sizeof(record) - used, *fields);
    }
    fprintf(out, "%0*" PRIx32 "%s\n", CHECKSUM_DIGITS, checksum(record), record);
}

int record_file_parse_number(const char *field, uint64_t *ret) {
    char *end;

    errno = 0;
    uint64_t number = strtoull(field, &end, 10);
    if (!isdigit((unsigned char)*field) || *end || errno)
        return -EINVAL;
    *ret = number;
    return 0;
}

int record_file_save(const struct record_format *format, int dir_fd, const void *userdata) {
    _cleanup_free_ char *text = NULL;
    size_t size;
    FILE *out = open_memstream(&text, &size);

    if (!out)
        return -ENOMEM;
    fprintf(out, "%s\n", format->header);
    format->write(userdata, out);
    fputs("end\n", out);

    bool failed = ferror(out);
    if (fclose(out) != 0 || failed || !text)
        return -ENOMEM;
    return write_durable_at(dir_fd, format->file, text, size, 0600);
}

static int read_record(const struct record_format *format, char *line, void *userdata) {
    char *fields[RECORD_FIELDS_MAX], *rest;
    size_t n = 0;
    unsigned long sum = strtoul(line, &rest, 16);

    if (rest != line + CHECKSUM_DIGITS || *rest != '\t' || sum != checksum(rest))
        return -EINVAL;
    for (rest++; rest && n < RECORD_FIELDS_MAX;)
        fields[n++] = unescape(strsep(&rest, "\t"));
    return rest ? -EINVAL : format->read(userdata, fields, n);
}

static bool is_other_version(const struct record_format *format, const char *line) {
    size_t magic_length = strcspn(format->header, " ") + 1;

    return strncmp(line, format->header, magic_length) == 0 && isdigit((unsigned char)line[magic_length]) &&
           !streq(line, format->header);
}

static int read_lines(const struct record_format *format, FILE *in, void *userdata) {
    _cleanup_free_ char *line = NULL;
    size_t size = 0;
    bool damaged = false, ended = false;

    for (bool first = true; getline(&line, &size, in) > 0; first = false) {
        line[strcspn(line, "\n")] = '\0';
        if (first && is_other_version(format, line))
            return -EPROTONOSUPPORT;

        ended = streq(line, "end");
        if (first)
            damaged = !streq(line, format->header);
        else if (!ended && read_record(format, line, userdata) < 0)
            damaged = true;
    }
    return damaged || !ended ? -EBADMSG : 0;
}

int record_file_load(const struct record_format *format, int dir_fd, void *userdata) {
    _cleanup_fclose_ FILE *in = fopen_at(dir_fd, format->file);

    if (!in)
        return errno == ENOENT ? 0 : -errno;
    return read_lines(format, in, userdata);
}

/* SPDX-License-Identifier: GPL-2.0-or-later */
/* libsystemd does not export the parser that journalctl uses, so systemd-analyze is asked. */

#include "zswapctl/timestamp.h"

#include <errno.h>

#include "base/macro.h"
#include "base/program.h"

static bool parse_seconds(const char *text, double *ret) {
    size_t length = strspn(text, "0123456789.");
    char *end;

    *ret = strtod(text, &end);
    return length > 0 && end == text + length && (!*end || *end == '\n') && *ret < 1e12;
}

int parse_timestamp(const char *text, double *ret) {
    static const char label[] = "UNIX seconds: @";
    char answer[1024];

    if (*text == '@' && parse_seconds(text + 1, ret))
        return 0;

    int r = program_run((const char *[]){"systemd-analyze", "timestamp", "--", text, NULL}, answer,
                        sizeof(answer));
    if (r < 0)
        return r == -EPROTO ? -EINVAL : r;

    const char *line = strstr(answer, label);
    return line && parse_seconds(line + strlen(label), ret) ? 0 : -EINVAL;
}

/* SPDX-License-Identifier: GPL-2.0-or-later */
/* /proc/cmdline, read the way the kernel reads it. */

#include "host/internal.h"

bool cmdline_next_argument(const char **cursor, char *ret, size_t size) {
    const char *p = *cursor + strspn(*cursor, " \t\n");
    bool quoted = false;
    size_t n = 0;

    if (!*p)
        return false;
    for (; *p && (quoted || !strchr(" \t\n", *p)); p++)
        if (*p == '"')
            quoted = !quoted;
        else if (n + 1 < size)
            ret[n++] = *p;
    ret[n] = '\0';
    *cursor = p;
    return true;
}

void cmdline_read(struct host *host) {
    const char *cursor = host->text;
    char argument[32] = "";

    host->boot_disabled = host->boot_compressor = UNKNOWN;
    if (text_read_list(host->root_fd, "proc/cmdline", NULL, host->text, sizeof(host->text)) < 0)
        return;

    host->boot_disabled = host->boot_compressor = false;
    /* What follows "--" is for init. The last valid value wins, and its first letters decide. */
    while (cmdline_next_argument(&cursor, argument, sizeof(argument)) && !streq(argument, "--")) {
        const char *value = streq(argument, "zswap.enabled") ? "1" : startswith(argument, "zswap.enabled=");

        host->boot_compressor |= startswith(argument, "zswap.compressor=") != NULL;
        if (!value || !value[0])
            continue;
        if (strchr("0nNfF", value[0]) || strncasecmp(value, "of", 2) == 0)
            host->boot_disabled = true;
        else if (strchr("1yYtT", value[0]) || strncasecmp(value, "on", 2) == 0)
            host->boot_disabled = false;
    }
}

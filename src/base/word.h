/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* Makes users' bytes, such as the name of a cgroup or a file, safe for a message and for a root shell. */

#include <stdbool.h>

#define PLAIN_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-"

struct word {
    char text[512];
};

/* Escapes the bytes for a message, and cuts them short with "..." if they are many. */
struct word shown(const char *raw);

/* Gives the bytes as one printable word for any POSIX shell, or "" if that is too long. */
struct word shell_word(const char *raw);

/* Whether the text needs no quotes, in a shell or in zswapd.conf. */
bool is_plain_word(const char *raw);

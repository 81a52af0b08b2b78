/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

#include <stdint.h>

/* A real program that answers each line on its standard input with one on its output, such as sqlite3. */

/* Runs a shell command, and returns a socket to it. It should end when that is closed. */
int server_start(const char *command);
/* Sends the request, with the index in place of its "{}". Any answer but "ok" gives -EILSEQ. */
int server_ask(int fd, const char *request, uint64_t index);

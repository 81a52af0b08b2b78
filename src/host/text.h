/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* Reads and parses the kernel's small text files, with few system calls and no allocation. */

#include <stddef.h>
#include <sys/types.h>

#include "base/units.h"

/* Room for the longest: /proc/vmstat, and /proc/swaps with long paths. */
#define TEXT_SIZE 16384

/*
 * Reads a file that the kernel hands over in one piece, cut to fit, and adds a NUL. With held, the descriptor
 * (-1 at first) stays open there for the next call; it is closed on an error.
 */
ssize_t text_read(int dir_fd, const char *path, int *held, char *buffer, size_t size);

/* The same for a list, which comes a page at a time. It fails if the list does not fit. */
ssize_t text_read_list(int dir_fd, const char *path, int *held, char *buffer, size_t size);

/* A file that holds one number, or UNKNOWN. */
uint64_t text_read_number(int dir_fd, const char *path, int *held);

void text_close(int *held, size_t n);

/* Skips blanks and moves past the digits. UNKNOWN if there are none, or too many. */
uint64_t text_number(const char **cursor);

/* Copies the line's next word, cut to fit, undoing the kernel's octal escapes. False if there is none. */
bool text_word(const char **cursor, char *ret, size_t size);
bool text_has_word(const char *line, const char *wanted);

/* The start of the next line, or of the final NUL. */
const char *text_next_line(const char *text);

/* A line "NAME NUMBER", and the offset of the uint64_t that takes its number. */
struct text_key {
    const char *name;
    size_t length;
    size_t offset;
};

#define TEXT_KEY(name, type, member) \
    { name, sizeof(name) - 1, offsetof(type, member) }

/* Keys that the text lacks become UNKNOWN. */
void text_parse_keys(const char *text, const struct text_key *keys, size_t n_keys, void *ret);

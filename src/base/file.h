/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>
#include <sys/types.h>

/* Read from the start to the end and add a NUL. They return the length, or -EFBIG if it does not fit. */
ssize_t read_fd(int fd, char *buffer, size_t size);
ssize_t read_file_at(int dir_fd, const char *path, char *buffer, size_t size);

bool exists_at(int dir_fd, const char *path); /* A link counts, wherever it leads. */

/* Opens a file to read it line by line. It gives NULL and sets errno if it cannot. */
FILE *fopen_at(int dir_fd, const char *path);

/* Retries short writes. */
int write_all(int fd, const void *data, size_t size);

/* Writes to a file that exists, such as a kernel setting. */
int write_file_at(int dir_fd, const char *path, const char *text);

/*
 * Writes PATH.tmp and renames it into place, so that readers see the old file or the new one, whole.
 * -EEXIST if PATH is a device, a pipe or a socket.
 */
int write_atomic_at(int dir_fd, const char *path, const void *data, size_t size, mode_t mode);

/* The same, but it waits for the disk before the rename, so that a power cut also leaves one of the two. */
int write_durable_at(int dir_fd, const char *path, const void *data, size_t size, mode_t mode);

/* Makes STATE_DIR below the root if need be, and returns a descriptor of it. */
int state_dir_make(int root_fd);

/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* A bounded queue of bytes for a reader that may block. Whoever adds to it never waits for that reader. */

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct byte_queue;

/* Called in a thread of its own, with one or more whole records. */
typedef void (*byte_queue_reader_t)(void *userdata, const char *data, size_t size);

int byte_queue_new(const char *name, size_t capacity, byte_queue_reader_t reader, void *userdata,
                   struct byte_queue **ret);

/* Takes all of the record or, with -ENOBUFS, none. */
int byte_queue_add(struct byte_queue *queue, const void *data, size_t size);

/* Waits for the reader first. False if that is stuck: its data must then live on. */
bool byte_queue_free(struct byte_queue *queue, uint64_t timeout_usec);

/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define PAGE_BYTES UINT64_C(4096)

/* Pages that can be verified, in anonymous memory, a file or a server. Reads give -EILSEQ for a wrong page.
 */
struct pages {
    uint64_t count;
    uint64_t *memory;
    uint16_t *versions; /* writes to each page in memory, so that a stale copy is caught too */
    int fd;
    const uint64_t *mapping; /* if set, how the file is read */
    bool redis;              /* fd is its socket */
    const char *request;     /* if set, fd leads to a server, and this is what reads a page there */
    const char *text;        /* if set, what pages are filled with */
    uint64_t text_pages;
};

int pages_map(uint64_t count, struct pages *ret);
/* With a count of 0 the file must exist, and gives the count. */
int pages_open(const char *path, uint64_t count, struct pages *ret);
int pages_map_file(struct pages *pages);
int pages_connect(const char *redis_socket, uint64_t count, struct pages *ret);
int pages_serve(const char *command, const char *request, uint64_t count, struct pages *ret);
/* Later fills copy this file, over and over. */
int pages_use_text(struct pages *pages, const char *path);
void pages_done(struct pages *pages);

int pages_fill(struct pages *pages, uint64_t index, unsigned random_percent);
int pages_read(const struct pages *pages, uint64_t index);
/* Gives pages in memory back to the kernel. They need a fill before they are read again. */
int pages_free(struct pages *pages);
/* Changes one word of a page in memory, so that it is dirty and as compressible as before. */
void pages_dirty(struct pages *pages, uint64_t index);

/* Marsaglia's xorshift: the state must not be 0. */
static inline uint64_t next_random(uint64_t *state) {
    *state ^= *state << 13;
    *state ^= *state >> 7;
    *state ^= *state << 17;
    return *state;
}

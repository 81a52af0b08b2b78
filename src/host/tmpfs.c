/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The kernel has no figure for the swap of a tmpfs, so each of its files is asked. */

#include <fcntl.h>
#include <fts.h>
#include <linux/magic.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/statfs.h>

#include "base/file.h"
#include "host/processes.h"
#include "host/text.h"

#define TIME_USEC (400 * USEC_PER_MSEC)
#define MOUNTS_MAX 256
#define BLOCK_BYTES 512

/* cachestat() came with Linux 6.5, under this number on every architecture but Alpha and MIPS. */
#define CACHESTAT 451

static uint64_t evicted_pages(int fd) {
    uint64_t whole_file[2] = {0};
    struct {
        uint64_t cached, dirty, writeback, evicted, recently_evicted;
    } pages;

    return syscall(CACHESTAT, fd, whole_file, &pages, 0U) == 0 ? pages.evicted : UNKNOWN;
}

/* mincore() tells anyone but root and the owner that every page is in RAM. */
static uint64_t resident_pages(int fd, const struct stat *file, size_t page_bytes, uint64_t deadline_usec) {
    unsigned char states[4096];
    size_t length = sizeof(states) * page_bytes;
    uint64_t pages = geteuid() == 0 || geteuid() == file->st_uid ? 0 : UNKNOWN;

    for (off_t offset = 0; known(pages) && offset < file->st_size; offset += (off_t)length) {
        void *part = mmap(NULL, length, PROT_NONE, MAP_SHARED, fd, offset);

        if (part == MAP_FAILED)
            return UNKNOWN;
        if (mincore(part, length, states) < 0 || now_usec(CLOCK_MONOTONIC) > deadline_usec)
            pages = UNKNOWN;
        for (size_t i = 0; known(pages) && i < sizeof(states); i++)
            pages += states[i] & 1;
        munmap(part, length);
    }
    return pages;
}

static uint64_t swap_of(const char *path, uint64_t deadline_usec) {
    _cleanup_close_ int fd = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY | O_NOFOLLOW | O_NONBLOCK);
    size_t page_bytes = (size_t)sysconf(_SC_PAGESIZE);
    struct stat file;

    if (fd < 0 || fstat(fd, &file) < 0 || !S_ISREG(file.st_mode))
        return UNKNOWN;

    uint64_t bytes = known_product(evicted_pages(fd), page_bytes);
    if (!known(bytes))
        bytes = difference((uint64_t)file.st_blocks * BLOCK_BYTES,
                           known_product(resident_pages(fd, &file, page_bytes, deadline_usec), page_bytes));

    /* A file with several names is met once for each. */
    return known(bytes) ? bytes / MAX(file.st_nlink, 1) : UNKNOWN;
}

static void note_file(struct tmpfs *tmpfs, const char *path, uint64_t bytes) {
    tmpfs->complete &= known(bytes);
    tmpfs->swap_bytes += or_zero(bytes);
    if (or_zero(bytes) > tmpfs->largest_bytes) {
        tmpfs->largest_bytes = bytes;
        snprintf(tmpfs->largest, sizeof(tmpfs->largest), "%s", path);
    }
}

static void walk(struct tmpfs *tmpfs, dev_t device, uint64_t deadline_usec) {
    FTS *tree = fts_open((char *[]){tmpfs->path, NULL}, FTS_PHYSICAL | FTS_XDEV | FTS_NOCHDIR, NULL);

    tmpfs->complete = tree;
    for (const FTSENT *entry; tree && (entry = fts_read(tree));) {
        if (entry->fts_info == FTS_F && entry->fts_statp->st_dev == device && entry->fts_statp->st_blocks > 0)
            note_file(tmpfs, entry->fts_path, swap_of(entry->fts_path, deadline_usec));
        tmpfs->complete &= entry->fts_info != FTS_DNR;
        if (now_usec(CLOCK_MONOTONIC) > deadline_usec) {
            tmpfs->complete = false;
            break;
        }
    }
    if (tree)
        fts_close(tree);
}

/* A line is "SOURCE PATH TYPE OPTIONS 0 0". */
static bool parse_mount(const char *line, struct tmpfs *ret, dev_t *ret_device) {
    char word[PATH_MAX];
    struct statfs usage;
    struct stat top;

    if (!text_word(&line, word, sizeof(word)) || !text_word(&line, ret->path, sizeof(ret->path)) ||
        !text_word(&line, word, sizeof(word)) || !streq(word, "tmpfs") || statfs(ret->path, &usage) < 0 ||
        usage.f_type != TMPFS_MAGIC || stat(ret->path, &top) < 0)
        return false;
    /* One without a size limit does not say how much it holds. */
    ret->used_bytes =
        usage.f_blocks > 0 ? (usage.f_blocks - usage.f_bfree) * (uint64_t)usage.f_bsize : UNKNOWN;
    *ret_device = top.st_dev;
    return ret->used_bytes > 0;
}

void tmpfs_read(int root_fd, tmpfs_visitor_t *visit, void *userdata) {
    _cleanup_fclose_ FILE *mounts = fopen_at(root_fd, "proc/self/mounts");
    _cleanup_free_ char *line = NULL;
    uint64_t deadline_usec = now_usec(CLOCK_MONOTONIC) + TIME_USEC;
    dev_t seen[MOUNTS_MAX];
    size_t size = 0, n = 0;

    while (mounts && n < MOUNTS_MAX && getline(&line, &size, mounts) > 0) {
        struct tmpfs tmpfs = {0};
        size_t i = 0;

        if (!parse_mount(line, &tmpfs, &seen[n]))
            continue;
        while (seen[i] != seen[n])
            i++;
        if (i < n)
            continue;

        /* Each gets half of the time that is left, so that one with many files leaves some for the rest. */
        walk(&tmpfs, seen[n++], (now_usec(CLOCK_MONOTONIC) + deadline_usec) / 2);
        visit(&tmpfs, userdata);
    }
}

/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A page is a balance word, some random words, then zeros. The balance makes the page's checksum equal a
 * value that follows from its index and version, so one pass over the page verifies all of it.
 */
#include "pages.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>

#include "base/macro.h"
#include "redis.h"
#include "server.h"

#define PAGE_WORDS (PAGE_BYTES / sizeof(uint64_t))

static uint64_t expected_sum(uint64_t index, uint16_t version) {
    return (index + 1) * UINT64_C(0x9e3779b97f4a7c15) + version;
}

/* The odd multiplier makes the order of words count, and loses no bit. */
static uint64_t checksum(const uint64_t *page) {
    uint64_t sum = 0;

#pragma GCC unroll 8
    for (size_t i = 1; i < PAGE_WORDS; i++)
        sum = sum * 5 + page[i];
    return sum + page[0];
}

static void randomize(uint64_t *page, uint64_t seed, unsigned random_percent) {
    /* One random word at least: the kernel stores a page of equal words without compressing it. */
    size_t end = MAX(PAGE_WORDS * random_percent / 100, 2);
    uint64_t state = seed | 1;

    for (size_t i = 1; i < end; i++)
        page[i] = next_random(&state);
    memset(page + end, 0, (PAGE_WORDS - end) * sizeof(*page));
}

static void compose(const struct pages *pages, uint64_t index, unsigned random_percent, uint64_t *page) {
    uint64_t sum = expected_sum(index, pages->versions ? pages->versions[index] : 0);

    if (pages->text)
        memcpy(page, pages->text + index % pages->text_pages * PAGE_BYTES, PAGE_BYTES);
    else
        randomize(page, sum, random_percent);
    page[0] = 0;
    page[0] = sum - checksum(page);
}

int pages_map(uint64_t count, struct pages *ret) {
    _cleanup_free_ uint16_t *versions = calloc(count, sizeof(*versions));
    if (!versions)
        return -ENOMEM;

    void *memory = mmap(NULL, count * PAGE_BYTES, PROT_READ | PROT_WRITE,
                        MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (memory == MAP_FAILED)
        return -errno;

    *ret = (struct pages){.count = count, .memory = memory, .versions = TAKE_PTR(versions), .fd = -1};
    return 0;
}

int pages_open(const char *path, uint64_t count, struct pages *ret) {
    struct stat st;

    _cleanup_close_ int fd = open(path, O_CLOEXEC | (count ? O_RDWR | O_CREAT : O_RDONLY), 0644);
    if (fd < 0 || fstat(fd, &st) < 0)
        return -errno;
    if (!count)
        count = (uint64_t)st.st_size / PAGE_BYTES;
    if (!count)
        return -ENODATA;

    *ret = (struct pages){.count = count, .fd = TAKE_FD(fd)};
    return 0;
}

int pages_map_file(struct pages *pages) {
    void *mapping = mmap(NULL, pages->count * PAGE_BYTES, PROT_READ, MAP_SHARED, pages->fd, 0);
    if (mapping == MAP_FAILED)
        return -errno;

    pages->mapping = mapping;
    return 0;
}

int pages_connect(const char *redis_socket, uint64_t count, struct pages *ret) {
    int fd = redis_connect(redis_socket);
    if (fd < 0)
        return fd;

    *ret = (struct pages){.count = count, .fd = fd, .redis = true};
    return 0;
}

int pages_serve(const char *command, const char *request, uint64_t count, struct pages *ret) {
    int fd = server_start(command);
    if (fd < 0)
        return fd;

    *ret = (struct pages){.count = count, .fd = fd, .request = request};
    return 0;
}

int pages_use_text(struct pages *pages, const char *path) {
    _cleanup_(pages_done) struct pages file = {.fd = -1};

    int r = pages_open(path, 0, &file);
    if (r < 0)
        return r;
    void *text = mmap(NULL, file.count * PAGE_BYTES, PROT_READ, MAP_SHARED, file.fd, 0);
    if (text == MAP_FAILED)
        return -errno;

    pages->text = text;
    pages->text_pages = file.count;
    return 0;
}

void pages_done(struct pages *pages) {
    if (pages->text)
        munmap((void *)pages->text, pages->text_pages * PAGE_BYTES);
    if (pages->memory)
        munmap(pages->memory, pages->count * PAGE_BYTES);
    if (pages->mapping)
        munmap((void *)pages->mapping, pages->count * PAGE_BYTES);
    free(pages->versions);
    closep(&pages->fd);
}

int pages_fill(struct pages *pages, uint64_t index, unsigned random_percent) {
    uint64_t page[PAGE_WORDS];

    if (pages->memory) {
        pages->versions[index]++;
        compose(pages, index, random_percent, pages->memory + index * PAGE_WORDS);
        return 0;
    }

    compose(pages, index, random_percent, page);
    if (pages->redis)
        return redis_set(pages->fd, index, page);

    ssize_t n = pwrite(pages->fd, page, PAGE_BYTES, (off_t)(index * PAGE_BYTES));
    if (n < 0)
        return -errno;
    return n == PAGE_BYTES ? 0 : -ENOSPC;
}

static int read_page(int fd, uint64_t index, uint64_t *page) {
    ssize_t n = pread(fd, page, PAGE_BYTES, (off_t)(index * PAGE_BYTES));
    if (n < 0)
        return -errno;
    return n == PAGE_BYTES ? 0 : -EILSEQ;
}

int pages_read(const struct pages *pages, uint64_t index) {
    uint64_t page[PAGE_WORDS];

    if (pages->memory) {
        uint64_t sum = checksum(pages->memory + index * PAGE_WORDS);
        return sum == expected_sum(index, pages->versions[index]) ? 0 : -EILSEQ;
    }

    if (pages->request)
        return server_ask(pages->fd, pages->request, index);
    if (pages->mapping)
        return checksum(pages->mapping + index * PAGE_WORDS) == expected_sum(index, 0) ? 0 : -EILSEQ;

    int r = pages->redis ? redis_get(pages->fd, index, page) : read_page(pages->fd, index, page);
    if (r < 0)
        return r;
    return checksum(page) == expected_sum(index, 0) ? 0 : -EILSEQ;
}

int pages_free(struct pages *pages) {
    if (!pages->memory)
        return -EOPNOTSUPP;
    return madvise(pages->memory, pages->count * PAGE_BYTES, MADV_DONTNEED) < 0 ? -errno : 0;
}

void pages_dirty(struct pages *pages, uint64_t index) {
    uint16_t old = pages->versions[index]++;

    pages->memory[index * PAGE_WORDS] += (uint64_t)pages->versions[index] - old;
}

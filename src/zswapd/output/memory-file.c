/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapd/output/memory-file.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>

#include "base/bus-names.h"
#include "base/file.h"
#include "base/log.h"
#include "base/record-file.h"
#include "policy/tuning.h"
#include "zswapd/support/worker.h"

#define FILE_NAME "learned"
#define FILE_PATH STATE_DIR "/" FILE_NAME

/* A crash then loses little, and a machine that learns all day writes under a MiB. */
#define WRITE_USEC (15 * USEC_PER_MINUTE)
#define LAST_WRITE_WAIT_USEC (2 * USEC_PER_SEC)

/* A price that has moved by less than this is not worth a write. */
#define PRICE_TOLERANCE 0.25

#define NSEC_PER_SEC 1e9
#define MSEC_PER_SEC 1e3

struct memory_file {
    struct worker *worker;
    int root_fd;
    uint64_t due_usec;
    bool is_foreign;      /* a later version wrote it */
    struct memory memory; /* as it is in the file; it is the thread's while that runs */
    int error;            /* of the last write; the same holds */
};

/* What turns a time on the samples' clock into one since 1970. */
static double boot_time(void) {
    return now_seconds(CLOCK_REALTIME) - now_seconds(CLOCK_MONOTONIC);
}

static void put_numbers(FILE *out, const char *kind, uint64_t key, const double *numbers, size_t n) {
    struct short_text texts[RECORD_FIELDS_MAX];
    const char *fields[RECORD_FIELDS_MAX + 1] = {kind};

    if (key == 0)
        return;
    for (size_t i = 0; i <= n; i++) {
        snprintf(texts[i].text, sizeof(texts[i].text), "%" PRIu64,
                 i == 0 ? key : (uint64_t)CLAMP(numbers[i - 1], 0, (double)INT64_MAX));
        fields[i + 1] = texts[i].text;
    }
    record_file_put(out, fields);
}

static void write_records(const void *userdata, FILE *out) {
    const struct memory *memory = userdata;
    double boot = boot_time();

    put_numbers(out, "disk", memory->disk.key, &(double){memory->disk.seconds * NSEC_PER_SEC}, 1);
    put_numbers(out, "pool", memory->pool.key, &(double){memory->pool.seconds * NSEC_PER_SEC}, 1);
    for (const struct unit *u = memory->units; u < memory->units + UNITS_MAX; u++) {
        double numbers[] = {boot + u->noted_time,
                            u->wakings,
                            boot + u->woke_time,
                            u->worth_seconds * MSEC_PER_SEC,
                            u->lost_seconds * MSEC_PER_SEC,
                            u->used_restores,
                            1 - u->credit,
                            u->serves};

        put_numbers(out, "unit", u->key, numbers, ELEMENTSOF(numbers));
    }
}

/* A time in the future means that the clock is wrong, or was. It counts as now. */
static double past_time(uint64_t seconds_since_1970) {
    return MIN((double)seconds_since_1970 - boot_time(), now_seconds(CLOCK_MONOTONIC));
}

static int read_record(void *userdata, char **fields, size_t n_fields) {
    struct memory *memory = userdata;
    uint64_t n[RECORD_FIELDS_MAX] = {0};

    for (size_t i = 1; i < n_fields; i++)
        if (record_file_parse_number(fields[i], &n[i]) < 0)
            return -EINVAL;

    bool is_price = n_fields == 3 && n[2] > 0 && (double)n[2] < 10 * NSEC_PER_SEC;
    if (is_price && streq(fields[0], "disk"))
        memory->disk = (struct known_price){n[1], (double)n[2] / NSEC_PER_SEC};
    else if (is_price && streq(fields[0], "pool"))
        memory->pool = (struct known_price){n[1], (double)n[2] / NSEC_PER_SEC};
    else if (n_fields == 10 && streq(fields[0], "unit"))
        *memory_find(memory, n[1]) = (struct unit){
            .key = n[1],
            .noted_time = past_time(n[2]),
            .wakings = (unsigned)MIN(n[3], INT_MAX),
            .woke_time = past_time(n[4]),
            .worth_seconds = (double)n[5] / MSEC_PER_SEC,
            .lost_seconds = (double)n[6] / MSEC_PER_SEC,
            .used_restores = (unsigned)MIN(n[7], INT_MAX),
            .credit = 1 - (int)MIN(n[8], 1 - LEAST_CREDIT),
            .serves = n[9] != 0,
        };
    else
        return -EINVAL;
    return 0;
}

static const struct record_format format = {FILE_NAME, "zswapd-learned 1", write_records, read_record};

static int open_folder(const struct memory_file *file) {
    int fd = openat(file->root_fd, &STATE_DIR[1], O_RDONLY | O_DIRECTORY | O_CLOEXEC);

    return fd < 0 ? -errno : fd;
}

static int save(const struct memory_file *file) {
    _cleanup_close_ int dir_fd = state_dir_make(file->root_fd);

    return dir_fd < 0 ? dir_fd : record_file_save(&format, dir_fd, &file->memory);
}

static void write_file(void *userdata) {
    struct memory_file *file = userdata;
    int r = save(file);

    if (TAKE(file->error, r) != r && r < 0)
        log_warning_errno(r, "Cannot write " FILE_PATH ": %m. zswapd goes on, but unless that is mended it "
                             "will have to learn the units and the prices again after a restart.");
}

static void load(struct memory_file *file) {
    _cleanup_close_ int dir_fd = open_folder(file);
    int r = dir_fd < 0 ? dir_fd : record_file_load(&format, dir_fd, &file->memory);

    file->is_foreign = r == -EPROTONOSUPPORT;
    if (file->is_foreign) {
        log_warning(FILE_PATH
                    " is of a later version of zswapd, so it is neither read nor written. Remove it "
                    "if you do not mean to upgrade again.");
    } else if (r == -EBADMSG) {
        log_warning(FILE_PATH
                    " is damaged. zswapd keeps the records that are whole, and will write it anew.");
        file->error = r;
    } else if (r < 0 && r != -ENOENT) {
        log_warning_errno(r,
                          "Cannot read " FILE_PATH ": %m. zswapd will learn the units and the prices again.");
    }
}

int memory_file_new(int root_fd, struct memory *memory, struct memory_file **ret) {
    _cleanup_free_ struct memory_file *file = calloc(1, sizeof(*file));
    int r = file ? worker_new("zswap-learned", write_file, file, &file->worker) : -ENOMEM;

    if (r < 0)
        return r;
    file->root_fd = root_fd;
    file->due_usec = now_usec(CLOCK_MONOTONIC) + WRITE_USEC;
    load(file);
    *memory = file->memory;
    *ret = TAKE_PTR(file);
    return 0;
}

static bool has_moved(const struct known_price *now, const struct known_price *before) {
    return now->key != before->key ||
           fabs(now->seconds - before->seconds) > PRICE_TOLERANCE * before->seconds;
}

static bool is_worth_writing(const struct memory_file *file, const struct memory *memory) {
    for (size_t i = 0; i < UNITS_MAX; i++)
        if (memory->units[i].noted_time != file->memory.units[i].noted_time)
            return true;
    return file->error < 0 || has_moved(&memory->disk, &file->memory.disk) ||
           has_moved(&memory->pool, &file->memory.pool);
}

static bool start_write(struct memory_file *file, const struct memory *memory) {
    if (file->is_foreign || worker_busy(file->worker) || !is_worth_writing(file, memory))
        return false;
    file->memory = *memory;
    return worker_kick(file->worker) == 0;
}

void memory_file_update(struct memory_file *file, const struct memory *memory, uint64_t time_usec) {
    if (time_usec >= file->due_usec && start_write(file, memory))
        file->due_usec = time_usec + WRITE_USEC;
}

void memory_file_free(struct memory_file *file, const struct memory *memory) {
    if (!file)
        return;
    if (memory && worker_wait(file->worker, LAST_WRITE_WAIT_USEC) && start_write(file, memory))
        worker_wait(file->worker, LAST_WRITE_WAIT_USEC);
    if (worker_free(file->worker, 100 * USEC_PER_MSEC))
        free(file);
}

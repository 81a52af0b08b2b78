/* SPDX-License-Identifier: GPL-2.0-or-later */
#include <criterion/criterion.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>

#include "zswapd-rig.h"
#include "zswapd/loop/tick.h"
#include "zswapd/output/journal.h"
#include "zswapd/output/textfile.h"
#include "zswapd/settings/loader.h"

TestSuite(zswapd_threads, .init = rig_init, .fini = rig_done, .timeout = 60);

#define FOLDER "var/lib/prometheus/node-exporter/"

Test(zswapd_threads, a_full_standard_error_costs_lines_and_no_time) {
    _cleanup_free_ char *line = NULL;
    size_t size = 0;
    unsigned n_written = 20000, n_read = 0, n_dropped = 0;
    int ends[2];

    cr_assert_eq(pipe(ends), 0);
    _cleanup_close_ int saved_fd = dup(STDERR_FILENO);
    dup2(ends[1], STDERR_FILENO);
    close(ends[1]);
    journal_open();
    for (unsigned i = 0; i < n_written; i++)
        log_info("a line that nobody reads yet, number %u", i);

    _cleanup_fclose_ FILE *in = fdopen(ends[0], "r");
    while (n_read + n_dropped < n_written && getline(&line, &size, in) > 0)
        if (startswith(line, "zswapd: Dropped "))
            n_dropped += (unsigned)strtoul(startswith(line, "zswapd: Dropped "), NULL, 10);
        else
            n_read++;
    journal_close();
    dup2(saved_fd, STDERR_FILENO);
    cr_assert_gt(n_dropped, 0);
    cr_assert_eq(n_read + n_dropped, n_written);
}

static void update(struct textfile *textfile, const char *setting, const char *text) {
    textfile_update(textfile, setting, strdup(text));
    while (textfile_busy(textfile))
        usleep(1000);
}

/* A FIFO in the file's place blocks the write, as modprobe does. The daemon still reads the old file. */
Test(zswapd_threads, a_compressor_that_is_slow_to_load_holds_up_no_release) {
    _cleanup_close_ int file_fd = openat(rig.tree->fd, PARAMETERS "compressor", O_WRONLY);

    tree_add_cgroup(rig.tree, "a");
    rig_start("compressor = keep\n[cgroup a]\nwriteback = protect");
    cr_assert_eq(renameat(rig.tree->fd, PARAMETERS "compressor", rig.tree->fd, "compressor"), 0);
    cr_assert_eq(mkfifoat(rig.tree->fd, PARAMETERS "compressor", 0600), 0);
    rig_reload("compressor = zstd\n[cgroup a]\nwriteback = protect");
    rig_reload("compressor = zstd\nmax_pool_percent = 30");
    cr_assert_str_eq(rig_writeback("a"), "1");
    cr_assert_str_eq(rig_parameter("max_pool_percent"), "20", "the kernel would block that write");
    cr_assert_neq(rig.daemon.plan.activity, ACTIVITY_INACTIVE);
    cr_assert_eq(rig.daemon.sample.held_knobs, 0, "nobody is to blame");
    cr_assert_eq(rig_logged("compressor lzo -> zstd"), 0);

    cr_assert_eq(write(file_fd, "zstd\n", 5), 5);
    _cleanup_close_ int fifo_fd = openat(rig.tree->fd, PARAMETERS "compressor", O_RDONLY);
    while (rig_logged("compressor lzo -> zstd") == 0)
        tick(&rig.daemon, 0);
    cr_assert_str_eq(rig_parameter("max_pool_percent"), "30");
    cr_assert_eq(renameat(rig.tree->fd, "compressor", rig.tree->fd, PARAMETERS "compressor"), 0);
    rig_stop();
    cr_assert_str_eq(rig_parameter("compressor"), "lzo");
    cr_assert_eq(rig_logged("from outside"), 0);
}

static void await_compressor(const char *change) {
    while (rig_logged(change) == 0)
        tick(&rig.daemon, 0);
}

Test(zswapd_threads, a_compressor_that_is_no_longer_fixed_goes_back_to_the_one_chosen_at_boot) {
    tree_write(rig.tree, "proc/cmdline", "zswap.compressor=lzo\n");
    rig_start("compressor = zstd");
    await_compressor("compressor lzo -> zstd");
    rig_reload("");
    cr_assert_str_eq(rig_parameter("compressor"), "lzo");
}

Test(zswapd_threads, the_textfile_follows_its_folder_and_setting) {
    struct textfile *textfile;

    cr_assert_eq(textfile_new(rig.tree->fd, &textfile), 0);
    update(textfile, "auto", "one\n");
    cr_assert_str_empty(rig.log);
    tree_write(rig.tree, FOLDER "other.prom", "%s", "");
    update(textfile, "auto", "two\n");
    cr_assert_str_eq(tree_read(rig.tree, FOLDER "zswapd.prom"), "two");

    update(textfile, "/missing/z.prom", "three\n");
    update(textfile, "/missing/z.prom", "four\n");
    cr_assert_not(rig_has_file(FOLDER "zswapd.prom"));
    cr_assert_eq(rig_logged("Cannot write the metrics to /missing/z.prom"), 1);

    tree_write(rig.tree, "missing/other.prom", "%s", "");
    update(textfile, "/missing/z.prom", "five\n");
    cr_assert_str_eq(tree_read(rig.tree, "missing/z.prom"), "five");
    textfile_remove_leftover(rig.tree->fd);
    cr_assert_not(rig_has_file("missing/z.prom"));

    update(textfile, "/missing/z.prom", "six\n");
    textfile_free(textfile);
    cr_assert_not(rig_has_file("missing/z.prom"));
}

Test(zswapd_threads, the_textfile_spares_what_is_not_a_file) {
    struct textfile *textfile;
    struct stat st;

    cr_assert_eq(mkfifoat(rig.tree->fd, "fifo", 0600), 0);
    cr_assert_eq(textfile_new(rig.tree->fd, &textfile), 0);
    update(textfile, "/fifo", "one\n");
    textfile_free(textfile);
    cr_assert(fstatat(rig.tree->fd, "fifo", &st, 0) == 0 && S_ISFIFO(st.st_mode));
}

static void wait_for_load(struct loader *loader) {
    cr_assert_eq(poll(&(struct pollfd){.fd = loader_fd(loader), .events = POLLIN}, 1, -1), 1);
}

Test(zswapd_threads, a_reload_during_a_load_gets_a_load_of_its_own) {
    struct loader *loader;
    struct loaded loaded;
    uint64_t ticket;

    cr_assert_eq(loader_new(rig.tree->path, rig.tree->fd, NULL, &loader), 0);
    cr_assert_eq(loader_request(loader, &ticket), 0);
    wait_for_load(loader);
    tree_write(rig.tree, "etc/zswapd.conf", "[daemon]\ndry_run = yes");
    cr_assert_eq(loader_request(loader, &ticket), 0);

    cr_assert(loader_take(loader, &loaded));
    cr_assert_lt(loaded.ticket, ticket);
    config_free(loaded.config);
    wait_for_load(loader);
    cr_assert(loader_take(loader, &loaded));
    cr_assert_eq(loaded.ticket, ticket);
    cr_assert(loaded.config->dry_run);
    config_free(loaded.config);
    loader_free(loader);
}

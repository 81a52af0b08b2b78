/* SPDX-License-Identifier: GPL-2.0-or-later */
#include <criterion/criterion.h>
#include <errno.h>

#include "host/host.h"
#include "tree.h"

#define PARAMETERS "sys/module/zswap/parameters/"
#define SWAPS_HEADER "Filename\tType\tSize\tUsed\tPriority\n"

static struct tree *tree;
static struct host *host;
static struct sample s;

static void setup(void) {
    tree = tree_new_machine();
}

static void teardown(void) {
    host_free(TAKE_PTR(host));
    tree_free(tree);
}

static void sample(void) {
    if (!host)
        cr_assert_eq(host_new(tree->path, &host), 0);
    cr_assert_eq(host_sample(host, SAMPLE_CGROUPS, &s), 0);
}

static void sample_afresh(void) {
    host_free(TAKE_PTR(host));
    sample();
}

/* A block device that has done this many reads, and nothing else. */
static void add_disk(const char *name, unsigned reads) {
    char path[64], target[64];

    snprintf(path, sizeof(path), "sys/block/%s/stat", name);
    tree_write(tree, path, "%u 0 0 0 0 0 0 0 0 0 0\n", reads);
    snprintf(path, sizeof(path), "sys/class/block/%s", name);
    snprintf(target, sizeof(target), "../../block/%s", name);
    tree_link(tree, path, target);
}

TestSuite(host_machine, .init = setup, .fini = teardown, .timeout = 30);

Test(host_machine, figures_come_in_base_units) {
    sample();
    cr_expect(s.zswap.present == 1 && s.zswap.enabled == 1 && s.zswap.shrinker_enabled == 0);
    cr_expect(s.zswap.max_pool_percent == 20 && s.zswap.accept_threshold_percent == 90);
    cr_expect_str_eq(s.zswap.compressor, "lzo");
    cr_expect(s.zswap.pool_bytes == 100 * MIB && s.zswap.stored_bytes == 300 * MIB);
    cr_expect(s.memory.total_bytes == GIB && s.memory.available_bytes == 384 * MIB);
    cr_expect(s.memory.anon_bytes == 400 * MIB && s.memory.file_bytes == 150 * MIB);
    cr_expect(s.swap.total_bytes == 2 * GIB && s.swap.used_bytes == 400 * MIB && s.swap.zram_bytes == 0);
    cr_expect(s.n_cpus == 2 && s.kernel_cpu_usec == 2 * USEC_PER_SEC && s.page_bytes == 4096);
    cr_expect(s.boot_disabled == 0 && !s.module.loaded);
}

Test(host_machine, open_files_are_read_again) {
    sample();
    tree_set(tree, "proc/vmstat", "swap_ra_hit", 7);
    tree_set(tree, "proc/vmstat", "swap_ra", UINT64_C(5000000000));
    tree_write(tree, "sys/kernel/debug/zswap/reject_compress_fail", "9\n");
    tree_write(tree, "proc/pressure/memory",
               "some avg10=12.05 avg60=1.00 avg300=0.00 total=123\nfull avg10=0.50 avg60=0.00 avg300=0.00 "
               "total=45\n");
    sample();
    cr_expect(s.counters.readahead_pages == UINT64_C(5000000000) && s.counters.readahead_hit_pages == 7);
    cr_expect_eq(s.rejects[REJECT_COMPRESS_FAIL], 9);
    cr_expect(s.pressure.some_avg10 == 1205 && s.pressure.some_usec == 123);
    cr_expect(s.pressure.full_avg10 == 50 && s.pressure.full_usec == 45);
}

Test(host_machine, the_reject_counters_can_be_spared) {
    tree_write(tree, "sys/kernel/debug/zswap/reject_compress_fail", "9\n");
    sample();
    tree_write(tree, "sys/kernel/debug/zswap/reject_compress_fail", "10\n");
    cr_assert_eq(host_sample(host, SAMPLE_OLD_REJECTS, &s), 0);
    cr_expect_eq(s.rejects[REJECT_COMPRESS_FAIL], 9);
}

Test(host_machine, what_is_missing_is_unknown) {
    tree_remove(tree, "proc");
    tree_remove(tree, "sys");
    sample();
    cr_expect(s.zswap.present == 0 && s.cgroup_support == CGROUP_NONE && s.swap.n_devices == 0);

    const uint64_t figures[] = {s.zswap.enabled,          s.zswap.pool_bytes, s.memory.total_bytes,
                                s.swap.total_bytes,       s.rejects[0],       s.pressure.some_usec,
                                s.counters.disk_in_pages, s.n_cpus,           s.kernel_cpu_usec,
                                s.boot_disabled,          s.swap_disks.reads, s.all_disks.reads};
    for (size_t i = 0; i < ELEMENTSOF(figures); i++)
        cr_expect(!known(figures[i]), "figure %zu", i);
    cr_expect_eq(host_new("/nonexistent", &(struct host *){NULL}), -ENOENT);
}

Test(host_machine, nonsense_is_unknown) {
    tree_write(tree, "proc/meminfo", "MemTotal: 99999999999999999 kB\nMemFree: x\n\n \nZswap:");
    tree_write(tree, "proc/vmstat", "pswpin 999999999999999999999999\npswpout -1\n");
    tree_write(tree, "proc/pressure/memory", "some avg10=1");
    tree_write(tree, "proc/swaps", SWAPS_HEADER "/dev/vdb partition\n");
    tree_write(tree, PARAMETERS "enabled", "\n");
    tree_write(tree, PARAMETERS "compressor", "%0100d\n", 1);
    sample();
    cr_expect(!known(s.memory.total_bytes) && !known(s.memory.free_bytes) && !known(s.zswap.pool_bytes));
    cr_expect(!known(s.counters.disk_in_pages) && !known(s.counters.disk_out_pages));
    cr_expect(!known(s.pressure.some_avg10) && !known(s.zswap.enabled));
    cr_expect(s.zswap.present == 1 && s.zswap.compressor[0] == '\0' && s.swap.n_devices == 0);
}

Test(host_machine, an_old_kernel_with_large_pages_has_its_figures_in_debugfs) {
    tree_unset(tree, "proc/meminfo", "Zswap:");
    tree_unset(tree, "proc/meminfo", "Zswapped:");
    tree_unset(tree, "proc/vmstat", "zswpwb");
    tree_set(tree, "proc/vmstat", "nr_mapped", 630); /* not quite the instant of meminfo's 40000 KiB */
    tree_write(tree, "sys/kernel/debug/zswap/pool_total_size", "131072\n");
    tree_write(tree, "sys/kernel/debug/zswap/stored_pages", "5\n");
    tree_write(tree, "sys/kernel/debug/zswap/written_back_pages", "3\n");
    sample();
    cr_expect_eq(s.page_bytes, 64 * KIB);
    cr_expect(s.zswap.pool_bytes == 128 * KIB && s.zswap.stored_bytes == 320 * KIB);
    cr_expect_eq(s.counters.written_back_pages, 3);
}

Test(host_machine, parameters) {
    char value[KNOB_VALUE_SIZE];

    sample();
    cr_expect_eq(host_write_parameter(host, KNOB_MAX_POOL_PERCENT, "5"), 0);
    cr_expect(host_read_parameter(host, KNOB_MAX_POOL_PERCENT, value) == 0 && streq(value, "5"));
    cr_expect(host_read_parameter(host, KNOB_SHRINKER_ENABLED, value) == 0 && streq(value, "0"));
    cr_expect_eq(host_write_parameter(host, KNOB_COMPRESSOR, ""), -EINVAL);
    cr_expect_eq(host_write_parameter(host, KNOB_WRITEBACK, "1"), -EINVAL);
    tree_remove(tree, PARAMETERS "zpool");
    cr_expect_eq(host_write_parameter(host, KNOB_ZPOOL, "zbud"), -ENOENT);
    cr_expect_eq(host_open_pressure_trigger(host), -EOPNOTSUPP, "a captured file must not be overwritten");
}

Test(host_machine, command_line) {
    static const struct {
        const char *text;
        bool disabled;
    } cases[] = {
        {"ro zswap.enabled=0", true},
        {"zswap.enabled=N quiet", true},
        {"zswap.enabled=\"off\"", true},
        {"zswap.enabled=0 zswap.enabled=on", false},
        {"zswap.enabled=0 zswap.enabled", false},
        {"zswap.enabled=0 zswap.enabled=bad", true},
        {"a=\"b zswap.enabled=0\"", false},
        {"xzswap.enabled=0 -- zswap.enabled=0", false},
    };

    for (size_t i = 0; i < ELEMENTSOF(cases); i++) {
        tree_write(tree, "proc/cmdline", "%s\n", cases[i].text);
        sample_afresh();
        cr_expect_eq(s.boot_disabled, cases[i].disabled, "%s", cases[i].text);
    }
}

Test(host_machine, swap_devices) {
    tree_write(tree, "proc/swaps",
               SWAPS_HEADER
               "/dev/zram0 partition\t1024\t\t4\t\t100\n/my\\040swap/zram0 file\t\t2048\t\t8\t\t-3\n");
    sample();
    cr_assert_eq(s.swap.n_devices, 2);
    cr_expect(s.swap.devices[0].is_zram && s.swap.devices[0].priority == 100 && s.swap.zram_bytes == MIB);
    cr_expect_str_eq(s.swap.devices[1].path, "/my swap/zram0");
    cr_expect(s.swap.devices[1].is_file && !s.swap.devices[1].is_zram && s.swap.devices[1].priority == -3);
    cr_expect(s.swap.devices[1].size_bytes == 2 * MIB && s.swap.devices[1].used_bytes == 8 * KIB);
}

Test(host_machine, an_nvme_disk_with_several_paths_counts_by_its_paths) {
    const char *const names[] = {"nvme0n1", "nvme0c0n1", "nvme0c1n1", "nvme0c0n12", "nvme0n12", "nvme1n1"};
    const unsigned reads[] = {7, 1, 10, 100, 7, 1000};
    char path[64];

    for (size_t i = 0; i < ELEMENTSOF(names); i++) {
        add_disk(names[i], reads[i]);
        snprintf(path, sizeof(path), "sys/block/%s/device", names[i]);
        tree_write(tree, path, "%s", "");
        snprintf(path, sizeof(path), "sys/block/%s/hidden", names[i]);
        tree_write(tree, path, "%d\n", strchr(names[i], 'c') != NULL);
    }
    tree_write(tree, "proc/swaps", SWAPS_HEADER "/dev/nvme0n1p2 partition 1024 0 -2\n");
    sample();
    cr_expect_eq(s.swap_disks.reads, 11);
    cr_expect_eq(s.all_disks.reads, 1111);
}

Test(host_machine, a_swap_file_on_the_network_has_no_disk) {
    add_disk("sda1", 1);
    tree_link(tree, "sys/dev/block/8:1", "../../block/sda/sda1");
    tree_write(tree, "proc/self/mountinfo",
               "20 1 8:1 / / rw shared:1 - ext4 /dev/root rw\n"
               "21 20 0:40 / /net rw - nfs4 server:/export rw\n");
    tree_write(tree, "proc/swaps", SWAPS_HEADER "/net/swap file 1024 0 -2\n");
    sample();
    cr_expect(!known(s.swap_disks.reads));
}

Test(host_machine, each_disk_under_swap_counts_once) {
    add_disk("sda1", 1);
    add_disk("sda2", 10);
    add_disk("dm-3", 100);
    add_disk("zram0", 1000);
    tree_write(tree, "sys/block/dm-3/dm/name", "crypt\n");
    tree_link(tree, "sys/dev/block/8:1", "../../block/sda/sda1");
    tree_link(tree, "sys/dev/block/8:2", "../../block/sda/sda2");
    tree_write(tree, "proc/self/mountinfo",
               "20 1 8:1 / / rw shared:1 - ext4 /dev/root rw\n"
               "21 20 8:2 / /swap rw - ext4 /dev/sda2 rw\n"
               "22 20 0:33 /@home /home rw shared:2 master:1 - btrfs /dev/mapper/crypt rw\n"
               "23 22 0:24 /systemd/inaccessible/dir /home ro - tmpfs tmpfs rw\n");
    tree_write(tree, "proc/swaps",
               SWAPS_HEADER "/swapfile file 1 0 -2\n/swap2 file 1 0 -3\n/home/swap file 1 0 -4\n"
                            "/dev/zram0 partition 1 0 5\n");
    sample();
    cr_expect_eq(s.swap_disks.reads, 101);
}

Test(host_machine, only_whole_physical_disks_are_summed) {
    add_disk("loop0", 1);
    add_disk("nvme0n1", 10);
    add_disk("nvme0c0n1", 100);
    tree_write(tree, "sys/block/nvme0n1/device/model", "x\n");
    tree_write(tree, "sys/block/nvme0c0n1/device/model", "x\n");
    tree_write(tree, "sys/block/nvme0c0n1/hidden", "1\n");
    tree_write(tree, "sys/block/vda/stat", "    1000 9 8 3 2 9 16 5 0 7 9\n");
    sample();
    cr_expect(s.all_disks.reads == 1100 && s.all_disks.read_bytes == 4096 && s.all_disks.read_usec == 3000);
    cr_expect(s.all_disks.writes == 2 && s.all_disks.write_bytes == 8192 && s.all_disks.write_usec == 5000);
    cr_expect_eq(s.all_disks.busy_usec, 7000);
}

Test(host_machine, disk_totals_neither_jump_nor_wrap) {
    tree_write(tree, "sys/block/vdb/stat", "50 0 0 4294967290 0 0 0 0 0 0 0\n");
    add_disk("vdc", 7000);
    sample();
    uint64_t before_usec = s.swap_disks.read_usec;

    tree_write(tree, "sys/block/vdb/stat", "51 0 0 4 0 0 0 0 0 0 0\n");
    sample();
    cr_expect_eq(s.swap_disks.read_usec - before_usec, 10 * USEC_PER_MSEC);

    tree_write(tree, "proc/swaps", SWAPS_HEADER "/dev/vdc partition 1 0 -2\n");
    sample();
    cr_expect_eq(s.swap_disks.reads, 51);
    tree_write(tree, "sys/block/vdc/stat", "7002 0 0 0 0 0 0 0 0 0 0\n");
    sample();
    cr_expect_eq(s.swap_disks.reads, 53);
}

/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Each test starts from a machine with 8 GiB of RAM, no swap, a large disk, and zswapd at work. */

#include <criterion/criterion.h>

#include "setup/plan.h"
#include "tree.h"
#include "zswapctl/setup/changes.h"

static struct tree *tree;
static struct sample sample;
static struct facts facts;
static struct site site;
static struct setup_plan plan;

static void set_up(void) {
    tree = tree_new();
    sample_clear(&sample);
    sample.page_bytes = 4 * KIB;
    sample.memory.total_bytes = 8 * GIB;
    sample.zswap.present = sample.zswap.enabled = sample.power.can_hibernate = 1;
    sample.zswap.max_pool_percent = 20;
    sample.swap = (struct swap_sample){0};
    facts.startup.kind.service_is_enabled = true;
    site = (struct site){&sample, &facts, .daemon_runs = true, .root_fd = tree->fd, .n_places = 1};
    site.places[0] = (struct swap_place){"/" SWAP_FOLDER, .size_bytes = TIB, .free_bytes = TIB};
}

static void tear_down(void) {
    tree_free(tree);
}

TestSuite(setup_plan, .init = set_up, .fini = tear_down, .timeout = 30);

static void add_swap(const char *path, uint64_t bytes, uint64_t used_bytes) {
    struct swap_device *device = &sample.swap.devices[sample.swap.n_devices++];

    *device =
        (struct swap_device){.is_zram = strstr(path, "zram"), .size_bytes = bytes, .used_bytes = used_bytes};
    snprintf(device->path, sizeof(device->path), "%s", path);
    sample.swap.total_bytes += bytes;
    sample.swap.used_bytes += used_bytes;
    sample.swap.zram_bytes += device->is_zram ? bytes : 0;
}

/* The ids of the steps, or that of the obstacle. */
static void expect_plan(const char *expected) {
    char ids[256] = "", *end = ids;

    site.zram = (struct zram_makers){0};
    site_read_zram(&site);
    setup_plan(&site, &plan);
    for (size_t i = 0; i < plan.steps.n; i++)
        end += sprintf(end, "%s%s", i > 0 ? " " : "", step_id(plan.steps.items[i].kind));
    cr_assert_str_eq(plan.refusal.id ?: ids, expected);
}

static uint64_t planned_mib(void) {
    expect_plan("swap-file");
    return plan.steps.items[0].bytes / MIB;
}

Test(setup_plan, the_size_follows_ram) {
    static const uint64_t mib[][2] = {{512, 1024}, {2048, 4096}, {3072, 4096}, {8192, 8192}, {65536, 16384}};

    for (size_t i = 0; i < ELEMENTSOF(mib); i++) {
        sample.memory.total_bytes = mib[i][0] * MIB;
        cr_expect_eq(planned_mib(), mib[i][1], "with %zu MiB", (size_t)mib[i][0]);
    }
}

Test(setup_plan, a_laptop_gets_room_to_hibernate) {
    sample.memory.total_bytes = 32 * GIB;
    facts.startup.kind.has_battery = true;
    cr_expect_eq(planned_mib(), 36 * KIB);
    sample.power.can_hibernate = 0;
    cr_expect_eq(planned_mib(), 16 * KIB);
}

Test(setup_plan, the_disk_keeps_room_to_work) {
    site.places[0].size_bytes = 40 * GIB;
    site.places[0].free_bytes = 10 * GIB;
    cr_expect_eq(planned_mib(), 5 * KIB, "half of what is free");
    site.places[0].free_bytes = 6 * GIB;
    cr_expect_eq(planned_mib(), 2 * KIB, "all but a tenth of the disk");
    site.places[0].free_bytes = 4500 * MIB;
    expect_plan("no-room");
}

Test(setup_plan, a_second_run_takes_no_more_of_a_small_disk) {
    sample.memory.total_bytes = 64 * GIB;
    site.places[0].size_bytes = 10 * GIB;
    site.places[0].free_bytes = 3 * GIB;
    site.places[0].files[0] = (struct place_file){FILE_OWN, 3 * GIB, true};
    add_swap("/" SWAP_FOLDER "/file1", 3 * GIB, 0);
    expect_plan("");
    cr_expect(plan.no_room.id);
}

Test(setup_plan, another_disk_is_taken_only_for_lack_of_room) {
    site.places[site.n_places++] =
        (struct swap_place){"/srv/" SWAP_FOLDER, .size_bytes = TIB, .free_bytes = TIB};
    site.places[0].free_bytes = 100 * GIB;
    expect_plan("swap-file");
    cr_expect_str_eq(plan.steps.items[0].subject, "/" SWAP_FOLDER "/file1");
    site.places[0].free_bytes = 20 * GIB;
    expect_plan("swap-file");
    cr_expect_str_eq(plan.steps.items[0].subject, "/srv/" SWAP_FOLDER "/file1");
}

Test(setup_plan, zfs_holds_no_file) {
    site.n_places = 0;
    site.root_is_zfs = true;
    expect_plan("zfs");
    add_swap("/dev/sda2", 8 * GIB, 0);
    expect_plan("");
}

Test(setup_plan, zram_stays_unless_the_disk_can_take_its_place) {
    add_swap("/dev/zram0", 8 * GIB, 7 * GIB);
    expect_plan("swap-file zram-off");
    cr_expect_geq(plan.steps.items[0].bytes, 8 * GIB + 768 * MIB);
    site.places[0].free_bytes = 22 * GIB;
    expect_plan("no-room");
}

Test(setup_plan, compression_is_on_before_zram_goes) {
    add_swap("/dev/zram0", 4 * GIB, 0);
    sample.boot_disabled = 1;
    sample.zswap.enabled = site.daemon_runs = facts.startup.kind.service_is_enabled = false;
    tree_write(tree, "run/systemd/generator/dev-zram0.swap", "Requires=systemd-zram-setup@zram0.service\n");
    expect_plan("swap-file config enable-service start-service zram-generator zram-off zswap-on");
    cr_expect_str_eq(plan.steps.items[4].subject, "zram0");
}

static void add_service(const char *unit, const char *command) {
    tree_write(tree, sentence("usr/lib/systemd/system/%s", unit).text, "[Service]\nExecStart=%s\n", command);
    tree_link(tree, sentence("etc/systemd/system/sysinit.target.wants/%s", unit).text, "/nowhere");
}

Test(setup_plan, a_service_is_known_by_what_its_script_does) {
    add_swap("/dev/sda2", 8 * GIB, 0);
    add_swap("/dev/zram0", GIB, 0);
    add_service("zram-log.service", "/bin/mount /dev/zram1 /var/log");
    add_service("to-zswap.service", "/bin/sh -c 'swapoff /dev/zram0; swapon /swapfile'");
    expect_plan("zram-off");
    cr_expect_eq(plan.n_notes, 1);

    tree_write(tree, "opt/zram.sh", "#!/bin/sh\r\n# zram\r\nswapon /dev/zram$i\r\nmkfs.ext4 /dev/zram9\r\n");
    add_service("board.service", "/bin/bash \\\n  /opt/zram.sh start");
    expect_plan("zram-unit zram-off");
    cr_expect_str_eq(plan.steps.items[0].subject, "board.service");

    tree_write(tree, "proc/self/mounts", "/dev/zram9 /var/log ext4 rw 0 0\n");
    expect_plan("zram-script");
    cr_expect(strstr(plan.refusal.why.text, "/usr/lib/systemd/system/board.service"), "%s",
              plan.refusal.why.text);
}

Test(setup_plan, a_service_with_other_work_is_named_and_left) {
    add_swap("/dev/zram0", GIB, 0);
    tree_write(tree, "opt/init", "#!/bin/sh\nhostname board\nswapon /dev/zram0\n");
    add_service("board.service", "/opt/init");
    expect_plan("zram-script");
    cr_expect(strstr(plan.refusal.why.text, "line 3 of /opt/init"), "%s", plan.refusal.why.text);
}

Test(setup_plan, the_list_of_changes_is_kept_in_the_order_of_the_steps) {
    struct setup_steps changes = {0}, loaded;

    tree_write(tree, "var/lib/other", "%s", "");
    cr_assert(changes_add(&changes, &(struct setup_step){STEP_ZRAM_OFF, "/dev/zram0", .priority = -2}));
    cr_assert(changes_add(&changes, &(struct setup_step){STEP_SWAP_FILE, .subject = "/a"}));
    cr_assert_not(changes_add(&changes, &(struct setup_step){STEP_SWAP_FILE, .subject = "/a"}));
    cr_assert_eq(changes_save(tree->fd, &changes), 0);
    cr_assert_eq(changes_load(tree->fd, &loaded), 0);
    cr_assert_eq(loaded.n, 2);
    cr_expect_str_eq(loaded.items[0].subject, "/a");
    cr_expect_eq(loaded.items[1].priority, -2);
}

/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "config-helpers.h"

#include "config/support.h"

TestSuite(config_load, .init = enter_scratch, .fini = leave_scratch, .timeout = 60);

static struct config_error error;

static struct config *load(void) {
    struct config *config = NULL;

    cr_assert_eq(config_load(".", NULL, &config, &error), 0, "%s", error.text);
    return config;
}

static void assert_refused(const char *path, const char *message) {
    struct config *config = NULL;

    cr_assert_lt(config_load(".", path, &config, &error), 0);
    cr_assert_null(config);
    assert_contains(error.text, message);
}

Test(config_load, no_file_means_the_defaults_unless_one_was_named) {
    _cleanup_config_ struct config *config = load(), *defaults = NULL;

    cr_assert_eq(config_new(&defaults), 0);
    assert_same_config(config, defaults);
    assert_refused("missing", "missing: No such file");
}

Test(config_load, drop_ins_go_by_name_and_the_earliest_folder_hides_the_others) {
    put_file("etc/zswapd.conf", "max_pool_percent = 1\nenabled = no\n[daemon]\n");
    put_file("etc/zswapd.conf.d/10-a.conf", "max_pool_percent = 2\n");
    put_file("usr/lib/zswapd.conf.d/20-b.conf", "\nmax_pool_percent = 3\n");
    put_file("usr/lib/zswapd.conf.d/30-c.conf", "hidden by /run");
    put_file("run/zswapd.conf.d/30-c.conf", "compressor = lz4\n");
    put_file("run/zswapd.conf.d/40-d.conf", "masked by /etc");
    cr_assert_eq(symlink("/dev/null", "etc/zswapd.conf.d/40-d.conf"), 0);
    put_file("etc/zswapd.conf.d/50-e.conf.dpkg-old", "not a drop-in");
    put_file("etc/zswapd.conf.d/.#60-f.conf", "an editor's file");

    _cleanup_config_ struct config *config = load(), *copy = NULL;
    cr_assert_eq(config_copy(config, &copy), 0);
    cr_assert_eq(copy->parameters[KNOB_MAX_POOL_PERCENT].value, 3);
    cr_assert_str_eq(copy->origins[KNOB_MAX_POOL_PERCENT], "./usr/lib/zswapd.conf.d/20-b.conf:2");
    cr_assert_str_eq(copy->origins[KNOB_ENABLED], "./etc/zswapd.conf:2");
    cr_assert_str_eq(copy->parameters[KNOB_COMPRESSOR].name, "lz4");
    cr_assert_null(copy->origins[KNOB_ZPOOL]);
}

Test(config_load, odd_files_are_refused_without_waiting) {
    put_file("etc/big", "");
    cr_assert_eq(truncate("etc/big", CONFIG_FILE_BYTES_MAX + 1), 0);
    assert_refused("etc/big", "larger than 1 MiB");
    cr_assert_eq(mkfifo("fifo", 0600), 0);
    assert_refused("fifo", "not a regular file");
    assert_refused("etc", "not a regular file");
    cr_assert_eq(symlink("gone", "etc/zswapd.conf"), 0);
    assert_refused(NULL, "zswapd.conf: the link leads nowhere");
}

Test(config_load, drop_in_limit) {
    char path[64];

    for (int i = 0; i < CONFIG_DROP_INS_MAX; i++) {
        snprintf(path, sizeof(path), "etc/zswapd.conf.d/%d.conf", i);
        put_file(path, "");
    }
    config_free(load());
    put_file("run/zswapd.conf.d/more.conf", "");
    assert_refused(NULL, "more than 256 drop-ins");
}

Test(config_load, rule_limit) {
    _cleanup_config_ struct config *config = load();
    char glob[16];

    for (int i = 0; i < CONFIG_RULES_MAX; i++) {
        snprintf(glob, sizeof(glob), "g%d", i);
        cr_assert_eq(config_add_rule(config, glob, "writeback", "keep", &error), 0);
    }
    cr_assert_eq(config_add_rule(config, "more", "writeback", "keep", &error), -EINVAL);
    assert_contains(error.text, "more than 1024 cgroup rules");
    cr_assert_eq(config_add_rule(config, "g0", "writeback", "never", &error), 0,
                 "a replacement needs no room");
    cr_assert_eq(config_match(config, RULE_WRITEBACK, "g0", ""), &config->rules[CONFIG_RULES_MAX - 1]);
}

Test(config_load, a_refused_set_changes_nothing) {
    _cleanup_config_ struct config *config = load();
    uint64_t generation = config->generation;

    cr_assert_eq(config_set(config, "pool_floor_percent", "100", &error), -EINVAL);
    cr_assert_eq(config_set(config, "max_pool_percent", "many", &error), -EINVAL);
    cr_assert_eq(config_set(config, "nonsense", "1", &error), -EINVAL);
    cr_assert(config->generation == generation && config->pool_floor_percent < 100);
    cr_assert_eq(config_set(config, "ZSWAP.Accept_Threshold", " '75 %' ", &error), 0);
    cr_assert_eq(config->parameters[KNOB_ACCEPT_THRESHOLD_PERCENT].value, 75);
    cr_assert_neq(config->generation, generation);
}

Test(config_load, globs) {
    static const struct {
        const char *glob, *path;
        bool matches;
    } cases[] = {
        {"db.service", "system.slice/db.service", true},
        {"db", "system.slice/db.service", true},
        {"db", "system.slice/db.scope", false},
        {"db.service", "system.slice/mydb.service", false},
        {"pg*.service", "system.slice/system-pg.slice/pg@15.service", true},
        {"system.slice/pg*.service", "system.slice/pg@15.service", true},
        {"system.slice/*.service", "system.slice/a.slice/b.service", false},
        {"/sys/fs/cgroup/a/b/", "a/b", true},
        {"/sys/fs/cgroup/a", "b/a", false},
        {"/a", "a", true},
        {"a\\x2db*.scope", "user.slice/a\\x2db1.scope", true},
        {"a\\x2db*.scope", "user.slice/ax2db1.scope", false},
        {"vm[0-9]", "vm7", true},
        {"vm[0-9]", "vm[0-9]", true},
        {"caf?", "caf\xe9", true},
        {"*", "a/b/c", true},
    };

    for (size_t i = 0; i < ELEMENTSOF(cases); i++) {
        _cleanup_config_ struct config *config = load();

        cr_assert_eq(config_add_rule(config, cases[i].glob, "writeback", "protect", &error), 0);
        cr_expect_eq(config_match(config, RULE_WRITEBACK, cases[i].path, "") != NULL, cases[i].matches,
                     "%s on %s", cases[i].glob, cases[i].path);
    }
}

Test(config_load, the_last_match_wins) {
    put_file("etc/zswapd.conf", "[cgroup a1]\nwriteback = never\n[cgroup a*]\nwriteback = keep\n"
                                "[cgroup a2]\nwriteback = always\n");

    _cleanup_config_ struct config *config = load();
    cr_assert_eq(config_match(config, RULE_WRITEBACK, "a1", "")->writeback, WRITEBACK_KEEP);
    cr_assert_eq(config_match(config, RULE_WRITEBACK, "a2", "")->writeback, WRITEBACK_ALWAYS);
}

Test(config_load, what_the_kernel_lacks_is_a_warning) {
    _cleanup_config_ struct config *defaults = load();
    struct config_warnings warnings;
    struct sample sample;

    put_file("etc/zswapd.conf", "zpool = zbud\nshrinker_enabled = yes\n[cgroup a]\nwriteback = protect\n");
    _cleanup_config_ struct config *config = load();

    sample_clear(&sample);
    sample.zswap.present = 1;
    sample.cgroup_support = CGROUP_V1;
    config_unsupported(defaults, &sample, &warnings);
    cr_assert_eq(warnings.n, 0);
    config_unsupported(config, &sample, &warnings);
    cr_assert_eq(warnings.n, 3);
    assert_contains(warnings.items[0].text, "zswapd.conf:1: zpool has no effect");
    assert_contains(warnings.items[1].text, "zswapd.conf:2: shrinker_enabled has no effect");
    assert_contains(warnings.items[2].text, "zswapd.conf:4: writeback has no effect");

    sample.zswap = (struct zswap_sample){.present = 1, .zpool = "zsmalloc"};
    sample.cgroup_support = CGROUP_INHERITED_WRITEBACK;
    config_unsupported(config, &sample, &warnings);
    cr_assert_eq(warnings.n, 0);
}

Test(config_load, each_key_of_a_cgroup_has_its_own_last_rule) {
    _cleanup_(config_freep) struct config *config = NULL;

    cr_assert_eq(config_new(&config), 0);
    cr_assert_eq(config_add_rule(config, "db", "writeback", "protect", &error), 0);
    cr_assert_eq(config_add_rule(config, "db", "reclaim", "cold", &error), 0);
    cr_assert_eq(config_add_rule(config, "*", "Reclaim-Stall", "0.25 %", &error), 0);
    cr_assert_eq(config_match(config, RULE_WRITEBACK, "db.service", "")->writeback, WRITEBACK_PROTECT);
    cr_assert_eq(config_match(config, RULE_RECLAIM, "db.service", "")->reclaim, RECLAIM_COLD);
    cr_assert_str_eq(rule_value(config_match(config, RULE_RECLAIM_STALL, "db.service", "")).text, "0.25%");
}

Test(config_load, only_a_glob_with_a_colon_matches_a_containers_name) {
    cr_assert(config_names("k8s:shop:*", "kubepods/pod1", "k8s:shop:cart"));
    cr_assert_not(config_names("k8s:shop:*", "kubepods/pod1", "k8s:bank:cart"));
    cr_assert_not(config_names("*cart", "kubepods/pod1", "k8s:shop:cart"));
}

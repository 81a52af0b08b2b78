/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What is kept from one run to the next, and how a unit is known again. */

#include "policy-rig.h"

TestSuite(policy_memory, .init = set_up, .fini = tear_down, .timeout = 10);

static uint64_t key_of(const char *path, const char *name) {
    return memory_key(&(struct cgroup_sample){.path = path, .name = name});
}

Test(policy_memory, a_unit_is_known_by_what_stays_the_same) {
    static const char *const same[][2] = {
        {"app.slice/app-gnome-firefox-4711.scope", "app.slice/app-gnome-firefox-93.scope"},
        {"app.slice/app-org.kde.kate@0f3a.service", "app.slice/app-org.kde.kate@77bc.service"},
        {"snap.code.code-1b2c3d4e-0000-4aaa-8bbb-0123456789ab.scope",
         "snap.code.code-ffffffff-1111-4ccc-9ddd-ba9876543210.scope"},
        {"user-1000.slice/session-2.scope", "user-1000.slice/session-31.scope"},
    };
    static const char *const others[][2] = {
        {"app.slice/app-gnome-firefox-4711.scope", "app.slice/app-gnome-gimp-4711.scope"},
        {"postgresql@15-main.service", "postgresql@16-main.service"},
        {"worker-1.service", "worker-2.service"},
        {"user-1000.slice/session-2.scope", "user-1001.slice/session-2.scope"},
        {"a-1/b.scope", "a-2/b.scope"},
    };

    for (size_t i = 0; i < ELEMENTSOF(same); i++)
        cr_expect_eq(key_of(same[i][0], ""), key_of(same[i][1], ""), "%s", same[i][0]);
    for (size_t i = 0; i < ELEMENTSOF(others); i++)
        cr_expect_neq(key_of(others[i][0], ""), key_of(others[i][1], ""), "%s", others[i][0]);
}

Test(policy_memory, a_container_is_known_by_its_name) {
    cr_expect_eq(key_of("docker/aa", "docker:web"), key_of("docker/bb", "docker:web"));
    cr_expect_neq(key_of("docker/aa", "docker:web"), key_of("docker/aa", "docker:db"));
    cr_expect_eq(key_of("a", "k8s:shop:web-7d9f-x2:nginx"), key_of("b", "k8s:shop:web-55c1-q9:nginx"));
    cr_expect_neq(key_of("a", "k8s:shop:web:nginx"), key_of("a", "k8s:blog:web:nginx"));
}

Test(policy_memory, a_record_is_found_when_the_containers_name_arrives) {
    struct cgroup_sample *web = add_unit("docker/aa", 100, 0, 0);

    policy_memory(policy)->units[0] = (struct unit){key_of("", "docker:web"), .wakings = 3};
    step();
    cr_assert_eq(policy_verdict(policy, 0).wakings, 0);
    web->name = "docker:web";
    step();
    cr_assert_eq(policy_verdict(policy, 0).wakings, 3);
}

Test(policy_memory, a_price_holds_only_for_what_it_was_measured_on) {
    struct memory memory = {0};
    struct prices measured = {
        .has_read_swap = true, .disk_page_cost = 5e-3, .has_timed_pool = true, .pool_page_cost = 7e-6};

    sample.swap.n_devices = 1;
    sample.swap.devices[0] = (struct swap_device){.path = "/dev/sda2"};
    memory_exchange_prices(&memory, &measured, &sample);
    memory_exchange_prices(&memory, &prices, &sample);
    assert_near(prices.disk_page_cost, 5e-3, 0);
    assert_near(prices.pool_page_cost, 7e-6, 0);

    prices_init(&prices);
    sample.swap.devices[0] = (struct swap_device){.path = "/dev/nvme0n1p3"};
    knob_copy(sample.zswap.compressor, "zstd");
    memory_exchange_prices(&memory, &prices, &sample);
    assert_near(prices.disk_page_cost, FIRST_DISK_COST, 0);
    assert_near(prices.pool_page_cost, FIRST_POOL_COST, 0);
}

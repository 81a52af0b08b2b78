/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Transparent huge pages that go past zswap. */

#include "policy-rig.h"

static void set_up_huge(void) {
    set_up();
    strcpy(sample.zswap.huge_pages, "always"); /* NOLINT: it is a short constant */
    sample.takes_huge_pages = false;
    sample.memory.available_bytes = 50 * MIB;
    step();
}

TestSuite(policy_huge, .init = set_up_huge, .fini = tear_down, .timeout = 10);

static const char *swap_huge_pages(void) {
    sample.counters.huge_out_pages += 10;
    return step_and_apply();
}

Test(policy_huge, they_are_turned_off_once_they_go_past_zswap_while_ram_is_short) {
    assert_step_of(until_decision(5, NULL, FLOW(.pool_out = 1000)), "");
    assert_step_of(swap_huge_pages(), "huge_pages=madvise");
    assert_reason(plan.decisions[0].reason, REASON_HUGE_BYPASS);
    assert_step_of(swap_huge_pages(), "");
}

static const char *grow(uint64_t mib) {
    sample.memory.anon_bytes += mib * MIB;
    sample.memory.available_bytes -= mib * MIB;
    return step_and_apply();
}

static void rest_with(uint64_t available_mib) {
    sample.swaps_huge_pages = true;
    sample.pressure.some_usec = 0;
    sample.memory.available_bytes = available_mib * MIB;
    assert_step_of(until_decision(100, NULL, NO_FLOW), "");
    cr_assert_eq(plan.sleep_usec, 30 * USEC_PER_SEC);
}

Test(policy_huge, or_just_before_if_the_swap_device_would_take_them_whole) {
    rest_with(900);
    assert_step_of(grow(300), "");
    assert_near(plan.sleep_usec, 0.66 * USEC_PER_SEC, 0.01 * USEC_PER_SEC);
    assert_step_of(grow(380), "");
    cr_assert_eq(plan.sleep_usec, 100 * USEC_PER_MSEC);
    assert_step_of(grow(40), "huge_pages=madvise");
}

Test(policy_huge, a_machine_that_is_merely_well_used_keeps_them) {
    rest_with(150);
    assert_step_of(grow(5), "");
}

Test(policy_huge, so_does_one_that_swaps_to_a_file) {
    rest_with(900);
    sample.swaps_huge_pages = false;
    assert_step_of(grow(890), "");
    cr_assert_eq(plan.sleep_usec, 30 * USEC_PER_SEC);
}

Test(policy_huge, a_new_cgroup_brings_samples_for_a_minute) {
    rest_with(900);
    add_cgroup("job", NO_CGROUP);
    sample.glance = true;
    step();
    cr_assert_eq(plan.sleep_usec, USEC_PER_SEC);
    sample.glance = false;
    run_for(59, NULL, NO_FLOW);
    cr_assert_eq(plan.sleep_usec, USEC_PER_SEC);
    step();
    cr_assert_eq(plan.sleep_usec, 30 * USEC_PER_SEC);
}

Test(policy_huge, not_on_a_kernel_whose_zswap_takes_them) {
    sample.takes_huge_pages = true;
    assert_step_of(swap_huge_pages(), "");
}

Test(policy_huge, nor_with_ram_to_spare_unless_someone_waits_for_the_disk) {
    sample.memory.available_bytes = 300 * MIB;
    assert_step_of(swap_huge_pages(), "");
    flow(NULL, FLOW(.disk_in = 2000));
    assert_step_of(swap_huge_pages(), "huge_pages=madvise");
}

Test(policy_huge, nor_with_zswap_off) {
    sample.boot_disabled = true;
    sample.zswap.enabled = false;
    assert_step_of(swap_huge_pages(), "");
}

Test(policy_huge, nor_against_the_administrator) {
    sample.huge_pages_chosen = true;
    assert_step_of(swap_huge_pages(), "");
    sample.huge_pages_chosen = false;
    set("huge_pages", "keep");
    assert_step_of(swap_huge_pages(), "");
}

Test(policy_huge, nor_where_oomd_could_kill_for_the_time_spent_compressing) {
    struct cgroup_sample *session = add_unit("user.slice", 300, 0, 0);

    session->oomd_limit = 5000;
    assert_step_of(swap_huge_pages(), "");
    cr_assert(plan.wants_oomd && policy_verdict(policy, 0).watched);

    session->anon_bytes = MIB;
    assert_step_of(swap_huge_pages(), "huge_pages=madvise");
    session->anon_bytes = 300 * MIB;
    assert_applied("huge_pages=always");
    assert_reason(plan.decisions[0].reason, REASON_HUGE_OOMD);
}

Test(policy_huge, never_stays_never) {
    strcpy(sample.zswap.huge_pages, "never"); /* NOLINT: it is a short constant */
    assert_step_of(swap_huge_pages(), "");
}

Test(policy_huge, they_come_back_after_ten_minutes_of_plenty) {
    swap_huge_pages();
    assert_step_of(until_decision(1000, NULL, NO_FLOW), "");
    sample.memory.available_bytes = 500 * MIB;
    assert_step_of(until_decision(599, NULL, NO_FLOW), "");
    assert_applied("huge_pages=always");
    assert_reason(plan.decisions[0].reason, REASON_RAM_PLENTY);
}

Test(policy_huge, but_not_where_the_machine_itself_has_madvise) {
    strcpy(sample.zswap.huge_pages, "madvise"); /* NOLINT: it is a short constant */
    sample.memory.available_bytes = 500 * MIB;
    assert_step_of(until_decision(1000, NULL, NO_FLOW), "");
}

Test(policy_huge, a_dry_run_says_it_once) {
    set("dry_run", "yes");
    sample.counters.huge_out_pages++;
    assert_step("huge_pages=madvise");
    sample.counters.huge_out_pages++;
    assert_step("");
}

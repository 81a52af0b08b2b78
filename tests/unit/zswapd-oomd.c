/* SPDX-License-Identifier: GPL-2.0-or-later */
#include <criterion/criterion.h>

#include "zswapd/loop/oomd.h"

Test(zswapd_oomd, only_the_cgroups_watched_for_pressure_count) {
    static struct oomd_watches watches;
    char dump[] = "Default Memory Pressure Limit: 60.00%\n"
                  "Swap Monitored CGroups:\n"
                  "\tPath: /\n"
                  "\t\tSwap Usage: (see System Context)\n"
                  "Memory Pressure Monitored CGroups:\n"
                  "\tPath: /user.slice/user-1000.slice/user@1000.service\n"
                  "\t\tMemory Pressure Limit: 50.00%\n"
                  "\t\tPressure: Avg10: 0.00 Avg60: 0.00 Avg300: 0.00 Total: 0\n"
                  "\tPath: /system.slice\n"
                  "\t\tMemory Pressure Limit: 80.50%\n";

    cr_assert(oomd_parse(dump, &watches));
    cr_assert_eq(watches.n, 2);
    cr_assert_str_eq(watches.items[0].path, "user.slice/user-1000.slice/user@1000.service");
    cr_assert(watches.items[0].limit == 5000 && watches.items[1].limit == 8050);
    cr_assert_not(oomd_parse((char[]){"another format"}, &watches));
}

static struct oomd_sample settings_of(const char *head, const char *swap_cgroups,
                                      const char *pressure_cgroups) {
    static struct oomd_watches watches;
    char dump[1024];

    snprintf(dump, sizeof(dump), "%sSwap Monitored CGroups:\n%sMemory Pressure Monitored CGroups:\n%s", head,
             swap_cgroups, pressure_cgroups);
    cr_assert(oomd_parse(dump, &watches));
    return watches.settings;
}

Test(zswapd_oomd, the_swap_limit_counts_only_where_a_cgroup_is_watched_for_it) {
    cr_assert_eq(settings_of("Swap Used Limit: 60.00%\n", "\tPath: /\n", "").swap_limit, 6000);
    cr_assert_eq(settings_of("Swap Used Limit: 60.00%\n", "", "\tPath: /a\n").swap_limit, UNKNOWN);
}

Test(zswapd_oomd, the_shortest_duration_counts) {
    const char *head = "Default Memory Pressure Duration: 1min 30s\n";

    cr_assert_eq(settings_of(head, "", "").duration_usec, 90 * USEC_PER_SEC);
    cr_assert_eq(settings_of(head, "", "\tPath: /a\n\t\tMemory Pressure Duration: 2.500000s\n").duration_usec,
                 2500 * USEC_PER_MSEC);
    cr_assert_eq(settings_of("Default Memory Pressure Duration: infinity\n", "", "").duration_usec, UNKNOWN);
}

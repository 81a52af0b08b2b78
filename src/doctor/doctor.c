/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "doctor/doctor.h"

#include "doctor/check.h"

static const struct {
    const char *name;
    check_t *check;
    const char *help;
} checks[FINDING_COUNT] = {
    [FINDING_NO_ZSWAP] = {"no-zswap", check_no_zswap, "The kernel was built without zswap."},
    [FINDING_CONFIG] = {"config", check_config,
                        "The configuration has a bad line, or belongs to an unrelated zram script."},
    [FINDING_DISABLED] = {"disabled", check_disabled, "zswap is off."},
    [FINDING_NO_SWAP] = {"no-swap", check_no_swap, "There is no swap, without which zswap does nothing."},
    [FINDING_ZRAM] = {"zram", check_zram, "Swap is on zram, which does not mix well with zswap or a disk."},
    [FINDING_SWAP_SMALL] = {"swap-small", check_swap_small,
                            "Swap runs out before the pool reaches its limit."},
    [FINDING_POOL_FULL] = {"pool-full", check_pool_full,
                           "Old pages hold the pool while new ones go to disk."},
    [FINDING_THP_BYPASS] = {"thp-bypass", check_thp_bypass,
                            "Transparent huge pages go past zswap, straight to disk."},
    [FINDING_INCOMPRESSIBLE] = {"incompressible", check_incompressible,
                                "Most of what is swapped out does not compress."},
    [FINDING_WRITEBACK_OFF] = {"writeback-off", check_writeback_off,
                               "A cgroup cannot reach the swap disk, and zswapd does not guard it."},
    [FINDING_COMPRESSOR_FALLBACK] = {"compressor-fallback", check_compressor,
                                     "The compressor in use is not the one that was asked for."},
    [FINDING_ZPOOL] = {"zpool", check_zpool,
                       "The pool's allocator has a drawback, or the one asked for does not exist."},
    [FINDING_OUTSIDE_CHANGE] = {"outside-change", check_outside_change,
                                "Something else changed a parameter, so zswapd leaves it alone."},
    [FINDING_NO_PSI] = {"no-psi", check_no_psi, "The kernel gives no pressure stall information."},
    [FINDING_CGROUP_V1] = {"cgroup-v1", check_cgroup_v1,
                           "The memory controller is on cgroup v1, or is missing."},
    [FINDING_OLD_KERNEL] = {"old-kernel", check_old_kernel,
                            "The kernel lacks the shrinker or per-cgroup writeback."},
    [FINDING_NO_MODULE] = {"no-module", check_no_module,
                           "The optional zswapmon module is installed, but not loaded."},
    [FINDING_SWAP_FAILED] = {"swap-failed", check_swap_failed,
                             "Swap that should come up at boot is not in use."},
    [FINDING_SWAP_BLOCKED] = {"swap-blocked", check_swap_blocked,
                              "A setting keeps a busy cgroup from using zswap."},
    [FINDING_OOM_KILL] = {"oom-kill", check_oom_kill, "The kernel has killed for lack of memory since boot."},
    [FINDING_NOT_IN_FORCE] = {"not-in-force", check_not_in_force,
                              "A zswap parameter is asked for outside zswapd.conf, and has another value."},
    [FINDING_OVERRULED] = {"overruled", check_overruled,
                           "zswapd steers or fixes a parameter that is also set elsewhere."},
    [FINDING_COLD_MEMORY] = {"cold-memory", check_cold_memory,
                             "A cgroup has much memory that it does not use."},
    [FINDING_COMPRESSOR_COST] = {"compressor-cost", check_compressor_cost,
                                 "Another compressor would probably save much time."},
    [FINDING_SHORT_OF_RAM] = {"short-of-ram", check_short_of_ram,
                              "Programs are waiting for memory, or have done so in the last day."},
    [FINDING_SLOW_WAKING] =
        {"slow-waking", check_slow_waking,
         "A service has waited for swap on disk in the last day, and could be kept off it."},
    [FINDING_UNUSED_RULE] = {"unused-rule", check_unused_rule, "A [cgroup] rule matches nothing that runs."},
    [FINDING_CONTAINER] = {"container", check_container,
                           "This is a container, so swap and zswap have to be set up on its host."},
    [FINDING_SWAP_ON_ZFS] = {"swap-on-zfs", check_swap_on_zfs,
                             "Swap is on a ZFS volume, which can hang the machine."},
};

const char *finding_name(enum finding_id id) {
    return checks[id].name;
}

const char *finding_help(enum finding_id id) {
    return checks[id].help;
}

const char *severity_name(enum severity severity) {
    return severity == SEVERITY_ERROR ? "error" : severity == SEVERITY_WARNING ? "warning" : "info";
}

/* Advice on how to run zswap would only hide that it cannot run here at all. */
static bool applies(const struct doctor_input *in, enum finding_id id) {
    if (is_bystander(in))
        return id == FINDING_CONTAINER || id == FINDING_CONFIG;
    return in->sample->zswap.present == 1 || id == FINDING_NO_ZSWAP || id == FINDING_CONFIG;
}

void doctor_examine(const struct doctor_input *input, struct findings *ret) {
    ret->n = 0;
    for (enum finding_id id = 0; id < FINDING_COUNT; id++) {
        struct finding finding = {.id = id, .severity = SEVERITY_INFO};

        if (applies(input, id))
            checks[id].check(input, &finding);
        if (!finding.message[0])
            continue;

        size_t i = ret->n++;
        for (; i > 0 && ret->items[i - 1].severity < finding.severity; i--)
            ret->items[i] = ret->items[i - 1];
        ret->items[i] = finding;
    }
}

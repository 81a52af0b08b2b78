/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/reason.h"

static const struct {
    const char *id;
    const char *text;
} reasons[REASON_COUNT] = {
    [REASON_CONFIGURED] = {"configured", "the configuration asks for it"},
    [REASON_ENABLE] = {"enable", "zswap was off, and nothing speaks against it"},
    [REASON_NO_ZSWAP] = {"no-zswap", "this kernel has no zswap"},
    [REASON_DISABLED] = {"disabled", "zswap is turned off"},
    [REASON_BOOT_DISABLED] = {"boot-disabled", "the kernel command line turns zswap off"},
    [REASON_NO_SWAP] = {"no-swap", "there is no swap"},
    [REASON_ZRAM] = {"zram", "swap is on zram, which compresses already"},
    [REASON_QUIET] = {"quiet", "nothing is being swapped"},
    [REASON_SWAPPING] = {"swapping", "pages are being swapped"},
    [REASON_HOLDING] = {"holding", "the pool holds pages"},
    [REASON_BOUNDS] = {"bounds", "the limit was outside pool_floor_percent and pool_ceiling_percent"},
    [REASON_BURST] = {"burst", "the pool is filling, and room in it is cheaper than the disk"},
    [REASON_POOL_HOT] = {"pool-hot", "the pool is full of pages in use, and the rest come back from disk"},
    [REASON_SHIELD_ROOM] = {"shield-room", "cgroups that cannot write back need room in the pool"},
    [REASON_CACHE_GROWING] = {"cache-growing",
                              "file reads are pushing idle pages out, and those belong on disk"},
    [REASON_POOL_COLD] = {"pool-cold",
                          "the pool holds idle pages while files are read from disk again and again"},
    [REASON_POOR_RATIO] = {"poor-ratio", "its pages hardly compress"},
    [REASON_BAND] = {"band", "a full pool should open again after a short writeback"},
    [REASON_SQUEEZED] = {"squeezed",
                         "pages in use keep being compressed, and idle ones may be taking their RAM"},
    [REASON_KEEP_POOL] = {"keep-pool", "nothing wants the pool's RAM enough to pay for writing it back"},
    [REASON_CAME_BACK] = {"came-back", "pages that were written back are being read again"},
    [REASON_DISK_BUSY] = {"disk-busy", "the swap disk has no time to spare"},
    [REASON_BUDGET_SPENT] = {"budget-spent", "write_budget is used up for today"},
    [REASON_THRASHING] = {"thrashing", "its pages compress well and keep coming back from disk"},
    [REASON_STORES_REFUSED] = {"stores-refused", "zswap refuses its pages, and it stalls"},
    [REASON_MEMORY_LOW] = {"memory-low", "memory is nearly gone"},
    [REASON_POOL_SHARE] = {"pool-share", "the pool has no room to shield it and stay open for others"},
    [REASON_WENT_COLD] = {"went-cold", "its pages in the pool are no longer used"},
    [REASON_NOT_HELPING] = {"not-helping", "it reads from disk as much with writeback off"},
    [REASON_NO_NEED] = {"no-need", "it has not waited for the disk on waking"},
    [REASON_HELD] = {"held", "someone else set its writeback"},
    [REASON_ANCESTOR] = {"ancestor", "a cgroup above it decides"},
    [REASON_PARENT] = {"parent", "each cgroup below it is judged alone"},
    [REASON_TOO_MANY] = {"too-many", "as many cgroups are shielded as the guard can watch"},
    [REASON_UNSUPPORTED] = {"unsupported", "this kernel has no memory.zswap.writeback"},
    [REASON_MEMORY_MAX] = {"memory-max", "pages in the pool count against memory.max and memory.high"},
    [REASON_SWAP_MAX] = {"swap-max", "pages in the pool count against memory.swap.max, and take RAM too"},
    [REASON_ZSWAP_MAX] = {"zswap-max", "memory.zswap.max leaves too little room in the pool"},
    [REASON_WITHIN_LIMITS] = {"within-limits", "the pool no longer puts a cgroup's limits at risk"},
    [REASON_SHIELD_MARGIN] = {"shield-margin", "with writeback off, reaching memory.max could mean a kill"},
    [REASON_RAM_SHORT] = {"ram-short", "too little RAM would be left for pages that are not compressed"},
    [REASON_SWAP_SHORT] = {"swap-short", "swap is running out, and a larger pool takes more of it"},
    [REASON_HIBERNATION] = {"hibernation", "a hibernation image must fit in RAM beside the pool"},
    [REASON_OOMD] = {"oomd", "pressure has reached the level at which systemd-oomd kills"},
    [REASON_DRAIN] = {"drain", "someone asked for the pool to be written to disk"},
    [REASON_DRAINED] = {"drained", "the pool no longer has to be written to disk"},
    [REASON_STOCK] = {"stock", "nothing speaks for another limit than the machine's own"},
    [REASON_IDLE_MEMORY] = {"idle-memory", "an idle cgroup holds RAM that others are waiting for"},
    [REASON_WAKES] = {"wakes", "it sleeps, and has waited for the disk on waking"},
    [REASON_AWAKE] = {"awake", "it is at work, or has little in the pool to keep"},
    [REASON_OTHERS_WAIT] = {"others-wait",
                            "others have lost more time for lack of RAM than its waking costs"},
};

const char *reason_id(enum reason reason) {
    return reasons[reason].id;
}

const char *reason_text(enum reason reason) {
    return reasons[reason].text;
}

/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The part of the plan that gives a machine enough swap on disk. */

#include "setup/plan.h"
#include "setup/size.h"

/* A swap file leaves a tenth of its disk free, within these bounds, so that logs and upgrades still fit. */
#define RESERVE_MIN_BYTES (512 * MIB)
#define RESERVE_MAX_BYTES (16 * GIB)

#define GRAIN_BYTES (64 * MIB)

/* Only root can tell the size of a partition that is not in use. */
#define AMPLE_GUESS_BYTES TIB

static bool is_active(const struct swap_sample *swap, const char *path) {
    for (size_t i = 0; i < swap->n_devices; i++)
        if (streq(swap->devices[i].path, path))
            return true;
    return false;
}

/* An earlier run may have stopped before its file was in use. Returns the swap that this adds. */
static uint64_t finish_own_files(const struct site *site, struct setup_plan *plan) {
    uint64_t bytes = 0;

    for (const struct swap_place *place = site->places; place < site->places + site->n_places; place++)
        for (size_t i = 0; i < FILES_PER_PLACE; i++) {
            const struct place_file *file = &place->files[i];
            struct word path = place_file_path(place, i);
            bool active = is_active(&site->sample->swap, path.text);

            if (file->state != FILE_OWN || (active && file->starts_at_boot))
                continue;
            steps_add(&plan->steps, STEP_SWAP_FILE, path.text)->bytes = file->bytes;
            bytes += active ? 0 : file->bytes;
        }
    return bytes;
}

static uint64_t turn_on_listed(const struct site *site, struct setup_plan *plan) {
    const struct startup *startup = &site->facts->startup;
    uint64_t bytes = 0;

    for (const struct listed_swap *s = startup->swaps; s < startup->swaps + startup->n_swaps; s++) {
        if (s->fault != SWAP_FAULT_UNKNOWN || !s->resolved[0] || listed_swap_is_zram(s) ||
            startswith(s->resolved, "/dev/zd"))
            continue;
        steps_add(&plan->steps, STEP_SWAP_ON, s->path);
        bytes += MIN(s->size_bytes, AMPLE_GUESS_BYTES);
    }
    return bytes;
}

static uint64_t reserve_bytes(const struct swap_place *place) {
    return CLAMP(place->size_bytes / 10, RESERVE_MIN_BYTES, RESERVE_MAX_BYTES);
}

static size_t first_free_name(const struct swap_place *place) {
    size_t i = 0;

    while (i < FILES_PER_PLACE && place->files[i].state != FILE_ABSENT)
        i++;
    return i;
}

/* Setup's files together take at most half of the room, so a second run does not take half of the rest. */
static uint64_t room_bytes(const struct swap_place *place) {
    uint64_t own_bytes = 0;

    for (size_t i = 0; i < FILES_PER_PLACE; i++)
        own_bytes += place->files[i].bytes;

    uint64_t half_bytes = difference((place->free_bytes + own_bytes) / 2, own_bytes);
    uint64_t bytes = MIN(difference(place->free_bytes, reserve_bytes(place)), half_bytes);
    return first_free_name(place) < FILES_PER_PLACE ? bytes / GRAIN_BYTES * GRAIN_BYTES : 0;
}

/* Gives the first place with room for all of it, or else the one with most room. */
static const struct swap_place *choose_place(const struct site *site, uint64_t bytes) {
    const struct swap_place *best = NULL;

    for (const struct swap_place *place = site->places; place < site->places + site->n_places; place++)
        if (!best || (room_bytes(best) < bytes && room_bytes(place) > room_bytes(best)))
            best = place;
    return best;
}

static struct obstacle room_obstacle(const struct site *site, const struct swap_place *place,
                                     uint64_t bytes) {
    static const struct sentence use_a_partition = {
        "# Make a swap partition, list it in /etc/fstab, and run \"zswapctl setup\"."};

    if (!place && site->root_is_zfs)
        return (struct obstacle){"zfs",
                                 {"This machine runs on ZFS, which cannot hold a swap file. Swap on a ZFS "
                                  "volume can hang the machine."},
                                 use_a_partition};
    if (!place)
        return (struct obstacle){
            "no-place",
            {"No disk here can hold a swap file. That takes ext4, XFS, or btrfs on one device, "
             "which is writable and is mounted at every boot."},
            use_a_partition};

    int length = MAX((int)(basename(place->folder) - place->folder) - 1, 1);
    return (struct obstacle){"no-room",
                             sentence("There is too little disk for %s of swap. %.*s has %s free, and setup "
                                      "leaves it half of that, and at least %s.",
                                      format_bytes(bytes).text, length, place->folder,
                                      format_bytes(place->free_bytes).text,
                                      format_bytes(reserve_bytes(place)).text),
                             {"# Free some disk space, or add a disk, and run \"zswapctl setup\"."}};
}

/* The swap on disk must hold what is in use, and what the zram could have held. */
static uint64_t replaces_zram_bytes(const struct sample *sample) {
    uint64_t used_bytes = or_zero(sample->swap.used_bytes), zram_bytes = or_zero(sample->swap.zram_bytes);

    return zram_bytes ? MAX(used_bytes + used_bytes / 4, MIN(zram_bytes, swap_usual_bytes(sample))) : 0;
}

static uint64_t wanted_bytes(const struct site *site, uint64_t disk_bytes) {
    uint64_t usual_bytes = swap_usual_bytes(site->sample),
             lack_bytes = swap_lack(site->sample, site->facts, disk_bytes).bytes;

    /* A hibernation image cannot be spread over several swap areas, so only a first file is sized for one. */
    if (disk_bytes == 0)
        return MAX(usual_bytes, swap_hibernation_bytes(site->sample, site->facts));
    return lack_bytes ? MAX(lack_bytes, difference(usual_bytes, disk_bytes)) : 0;
}

void setup_plan_swap(const struct site *site, struct setup_plan *plan) {
    const struct swap_sample *swap = &site->sample->swap;
    uint64_t disk_bytes = or_zero(difference(swap->total_bytes, or_zero(swap->zram_bytes)));

    disk_bytes += finish_own_files(site, plan);
    if (disk_bytes == 0)
        disk_bytes = turn_on_listed(site, plan);

    uint64_t needed_bytes = difference(replaces_zram_bytes(site->sample), disk_bytes);
    uint64_t bytes = roundup(MAX(wanted_bytes(site, disk_bytes), needed_bytes), GRAIN_BYTES);
    if (bytes == 0)
        return;

    const struct swap_place *place = choose_place(site, bytes);
    uint64_t granted_bytes = place ? MIN(bytes, room_bytes(place)) : 0;
    /* A file of under a quarter of the size, and under a GiB, is not worth its disk. */
    bool is_worthwhile = place && granted_bytes >= MIN(bytes / 4, GIB);

    if (granted_bytes < bytes)
        plan->no_room = room_obstacle(site, place, bytes);
    if (granted_bytes < needed_bytes || (!is_worthwhile && (disk_bytes == 0 || needed_bytes > 0))) {
        plan->refusal = plan->no_room;
        return;
    }
    if (plan->no_room.id)
        setup_note(plan, plan->no_room.why);
    if (!is_worthwhile)
        return;
    steps_add(&plan->steps, STEP_SWAP_FILE, place_file_path(place, first_free_name(place)).text)->bytes =
        granted_bytes;
    if (disk_bytes == 0 && !plan->no_room.id && swap_hibernation_bytes(site->sample, site->facts) > 0)
        setup_note(
            plan, sentence("The file has room for a hibernation image. Setup does not turn hibernation on."));
}

/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/bounds.h"

#include "policy/measure/track.h"

static double limit(uint64_t figure) {
    return known(figure) ? (double)figure : HUGE_VAL;
}

bool near_its_limit(const struct cgroup_sample *cgroup) {
    return cgroup_fullness(cgroup) >= AT_LIMIT;
}

bool near_its_pool_cap(const struct cgroup_sample *cgroup) {
    return amount(cgroup->pool_bytes) >= SHIELD_ROOM_SHARE * limit(cgroup->caps[CAP_ZSWAP_MAX].bytes);
}

/*
 * The kernel ignores the guarantee of the cgroup that memory.reclaim names. Sparing each one up the path as
 * it is set also spares the shares that it hands down.
 */
static void inherit(struct cgroup_bounds *b, const struct cgroup_bounds *above, size_t i,
                    const struct step *step) {
    const struct cgroup_sample *cgroup = &step->sample->cgroups[i];
    double guarantee = MAX(amount(cgroup->memory_min_bytes), amount(cgroup->memory_low_bytes));
    double swap_max = limit(cgroup_swap_limit(cgroup));

    *b = (struct cgroup_bounds){
        .has_swap_limit = swap_max > 0 && swap_max < limit(step->sample->swap.total_bytes),
        .unguaranteed_bytes = MIN(above->unguaranteed_bytes,
                                  guarantee > 0 ? amount(cgroup->memory_bytes) - guarantee : HUGE_VAL),
        .swap_free_bytes = MIN(above->swap_free_bytes, swap_max - amount(cgroup->swap_bytes)),
        .hard_limit = limit(cgroup->memory_hard_bytes) < step->total_bytes ? i : above->hard_limit,
        .may_swap = above->may_swap && swap_max > 0,
        .near_oomd = above->near_oomd || 2 * amount(cgroup->pressure.full_avg10) >= limit(cgroup->oomd_limit),
        .paused = above->paused || (swap_max > 0 && cgroup->caps[CAP_SWAP_HIGH].bytes == 0),
        .fullness = cgroup_fullness(cgroup),
        .no_room = NO_CGROUP,
        .near_protect = above->near_protect,
    };
}

/* While pinned_bytes is still that of its children, whom its limit cannot reclaim from either. */
static void find_room(struct cgroup_bounds *b, const struct cgroup_sample *cgroup) {
    double movable =
        amount(cgroup->anon_bytes) + amount(cgroup->file_bytes) + amount(cgroup->slab_reclaimable_bytes);
    double fixed =
        MAX(0, amount(cgroup->memory_bytes) - movable - amount(cgroup->pool_bytes)) + b->pinned_bytes;

    b->room_bytes = limit(cgroup->memory_max_bytes) - fixed;

    double least = CLAMP(b->room_bytes / 2, RECLAIM_SLACK_BYTES, IN_FLIGHT_BYTES);
    b->pool_max_bytes = MAX(0, MIN((1 - RESIDENT_SHARE) * b->room_bytes, b->room_bytes - least));
}

static double own_pinned_bytes(const struct cgroup_bounds *b, const struct cgroup_sample *cgroup) {
    double on_lists = amount(cgroup->anon_bytes) + amount(cgroup->file_bytes);
    double guaranteed = MIN(on_lists, amount(cgroup->memory_min_bytes) - amount(cgroup->pool_bytes));

    return MAX(guaranteed, b->may_swap ? 0 : amount(cgroup->anon_bytes));
}

/* With a swappiness of 0, reaching a limit swaps nothing, so a shield makes no difference there. */
static bool needs_margin(const struct cgroup_bounds *b, const struct cgroup_sample *cgroup,
                         const struct step *step) {
    return b->near_protect && b->may_swap && !b->has_swap_limit && step->zswap.swappiness != 0 &&
           known(cgroup->memory_hard_bytes) && b->hard_limit != NO_CGROUP;
}

/* Above memory.high the kernel puts a cgroup to sleep, since it has found nothing to reclaim. */
static bool is_throttled_by_margin(const struct cgroup_sample *cgroup, const struct step *step) {
    const struct cap_sample *high = &cgroup->caps[CAP_MEMORY_HIGH];

    return high->bytes < high->original_bytes &&
           amount(cgroup->memory_bytes) > limit(high->bytes) + 2 * step_batch_bytes(step);
}

/* A cgroup that needs all of its limit would be throttled for good. */
static bool can_spare_margin(const struct cgroup_bounds *b, const struct cgroup_sample *cgroup) {
    return b->room_bytes > (1 - SHIELD_ROOM_SHARE) * amount(cgroup->memory_hard_bytes);
}

uint64_t bounds_shield_margin(const struct cgroup_bounds *b, const struct cgroup_sample *cgroup,
                              const struct step *step) {
    if (!b->near_shield || !needs_margin(b, cgroup, step) || !can_spare_margin(b, cgroup))
        return UNKNOWN;
    return (uint64_t)((1 - SHIELD_MARGIN_SHARE) * amount(cgroup->memory_hard_bytes));
}

/* Whether its own limits would stop a cgroup that could swap only into the pool. */
static bool lacks_room(const struct track *track, const struct cgroup_sample *cgroup, const struct step *step,
                       enum reason *ret_reason) {
    const struct cgroup_bounds *b = &track->bounds;
    double ratio = track->ratio > 1 ? track->ratio : ASSUMED_RATIO;
    double swapped = amount(difference(cgroup->swap_bytes, or_zero(cgroup->swap_cached_bytes)));
    double all = amount(cgroup->anon_bytes) + swapped;
    bool hands_off = track->mode == WRITEBACK_KEEP || cgroup->held_caps >> CAP_MEMORY_HIGH & 1;

    if (MAX(amount(cgroup->pool_bytes), MAX(swapped, all / 2) / ratio) >=
        SHIELD_ROOM_SHARE * limit(cgroup->caps[CAP_ZSWAP_MAX].original_bytes))
        *ret_reason = REASON_ZSWAP_MAX;
    else if (b->has_swap_limit)
        *ret_reason = REASON_SWAP_MAX;
    else if (MAX(amount(cgroup->pool_bytes), (all - b->room_bytes) / (ratio - 1)) >=
                 SHIELD_ROOM_SHARE * b->pool_max_bytes ||
             (needs_margin(b, cgroup, step) &&
              (hands_off || !can_spare_margin(b, cgroup) || is_throttled_by_margin(cgroup, step))))
        *ret_reason = REASON_MEMORY_MAX;
    else
        return false;
    return true;
}

static void share_no_room(struct cgroup_bounds *to, const struct cgroup_bounds *from) {
    if (to->no_room == NO_CGROUP) {
        to->no_room = from->no_room;
        to->no_room_reason = from->no_room_reason;
    }
}

static struct cgroup_bounds *parent_of(struct tracks *tracks, size_t i, const struct step *step,
                                       struct cgroup_bounds *root) {
    size_t parent = step->sample->cgroups[i].parent;

    return parent < i ? &tracks->items[parent].bounds : root;
}

/* A shield that zswapd has raised does not count, since the guard takes it away in time. */
static bool is_diskless(const struct tracks *tracks, size_t i, const struct step *step) {
    const struct cgroup_sample *cgroup = &step->sample->cgroups[i];
    size_t blocker = cgroup->writeback_blocker;

    return tracks->items[i].mode == WRITEBACK_NEVER ||
           (cgroup->writeback_effective == 0 && !(blocker <= i && tracks->items[blocker].changed_time > 0));
}

/* Parents come first, so a pass forwards hands figures down, and one backwards hands them up. */
static void bound_cgroups(struct tracks *tracks, const struct step *step, struct cgroup_bounds *root) {
    const struct cgroup_sample *cgroups = step->sample->cgroups;
    struct cgroup_bounds none = {.no_room = NO_CGROUP};

    for (size_t i = 0; i < tracks->n; i++) {
        inherit(&tracks->items[i].bounds, parent_of(tracks, i, step, root), i, step);
        tracks->items[i].bounds.near_protect |= tracks->items[i].mode == WRITEBACK_PROTECT &&
                                                known(cgroups[i].writeback) && !step->sample->unguarded;
    }
    for (size_t i = tracks->n; i-- > 0;) {
        struct cgroup_bounds *b = &tracks->items[i].bounds, *above = parent_of(tracks, i, step, root);

        find_room(b, &cgroups[i]);
        b->pinned_bytes = MAX(b->pinned_bytes, own_pinned_bytes(b, &cgroups[i]));
        above->pinned_bytes += b->pinned_bytes;
        above->near_protect |= b->near_protect;
        above->fullness = MAX(above->fullness, b->fullness);
        b->diskless |= b->may_swap && is_diskless(tracks, i, step);
        above->diskless |= b->diskless;
    }
    for (size_t i = 0; i < tracks->n; i++) {
        struct cgroup_bounds *b = &tracks->items[i].bounds;

        if (b->may_swap && lacks_room(&tracks->items[i], &cgroups[i], step, &b->no_room_reason))
            b->no_room = i;
        share_no_room(b, parent_of(tracks, i, step, &none));
    }
    for (size_t i = tracks->n; i-- > 0;)
        share_no_room(parent_of(tracks, i, step, &none), &tracks->items[i].bounds);
}

void bounds_note_shields(struct tracks *tracks, const struct step *step) {
    struct cgroup_bounds root = {0};

    for (size_t i = 0; i < tracks->n; i++) {
        struct track *track = &tracks->items[i];

        track->bounds.near_shield = parent_of(tracks, i, step, &root)->near_shield ||
                                    (track->shielded && track->mode == WRITEBACK_PROTECT);
    }
    for (size_t i = tracks->n; i-- > 0;)
        parent_of(tracks, i, step, &root)->near_shield |= tracks->items[i].bounds.near_shield;
}

static void lower_ceiling(struct bounds *bounds, uint64_t percent, enum reason reason) {
    if (percent < bounds->ceiling_percent) {
        bounds->ceiling_percent = percent;
        bounds->ceiling_reason = reason;
    }
}

/*
 * Memory that cannot be swapped is counted ahead of its growth. The shrinker writes nothing until it has
 * passed over the whole pool once, and the kernel kills sooner than that when no other page is left to
 * reclaim.
 */
static double coming_bytes(struct bounds *bounds, double pinned_bytes, const struct step *step) {
    const struct prices *p = step->prices;

    if (!step->sample->glance) {
        double growth = pinned_bytes - TAKE(bounds->pinned_bytes, pinned_bytes);

        /* A cgroup that is read for the first time has not grown by all that it holds. */
        if (p->seconds > 0)
            smooth(&bounds->pinning_rate, CLAMP(growth, 0, p->grown_bytes), p->seconds);
    }
    return bounds->pinning_rate * LINGER_SECONDS;
}

static void bound_by_ram(struct bounds *bounds, double pinned_bytes, const struct step *step) {
    const struct memory_sample *memory = &step->sample->memory;
    const struct power_sample *power = &step->sample->power;
    uint64_t on_lists = known_sum(memory->free_bytes, known_sum(memory->anon_bytes, memory->file_bytes));

    bounds->hibernation_percent = STOCK_PERCENT;
    if (!known(on_lists))
        return;

    double usable =
        amount(on_lists) + amount(memory->slab_reclaimable_bytes) + step->pool_bytes - pinned_bytes;
    double resident = MIN(RESIDENT_SHARE * step->total_bytes, RESIDENT_SHARE_MAX * usable);
    double coming = coming_bytes(bounds, pinned_bytes, step);
    lower_ceiling(bounds, step_percent_of(step, usable - resident - MIN(coming, resident)), REASON_RAM_SHORT);

    /* With no resume device only systemd can hibernate the machine, and the pool is drained before that. */
    bool drains = may_borrow(step, KNOB_SHRINKER_ENABLED);
    bounds->hibernation_percent = step_percent_of(step, usable - (1 - IMAGE_RAM_SHARE) * step->total_bytes);
    if (step->config->hibernation_room && power->can_hibernate == 1 && (power->has_resume == 1 || !drains))
        lower_ceiling(bounds, MAX(bounds->hibernation_percent, STOCK_PERCENT), REASON_HIBERNATION);
}

static void bound_by_oomd(struct bounds *bounds, const struct step *step) {
    const struct cgroup_sample *cgroups = step->sample->cgroups;
    uint64_t duration_usec = step->sample->oomd.duration_usec;
    double patience =
        OOMD_PATIENCE_SHARE * amount(known(duration_usec) ? duration_usec : OOMD_ASSUMED_USEC) / USEC_PER_SEC;
    bool over = false;

    for (size_t i = 0; i < step->sample->n_cgroups; i++)
        over |= amount(cgroups[i].pressure.full_avg10) >= limit(cgroups[i].oomd_limit);
    if (!step->sample->glance)
        persist(&bounds->oomd_seconds, over, patience, step);
    if (over && bounds->oomd_seconds >= patience)
        bounds->oomd_until = step->now + HOLD_SECONDS;
    if (step->now < bounds->oomd_until)
        lower_ceiling(bounds, STOCK_PERCENT, REASON_OOMD);
}

double bounds_usable_swap_bytes(const struct step *step) {
    return MIN(1, limit(step->sample->oomd.swap_limit) / 10000) * amount(step->sample->swap.total_bytes);
}

/*
 * systemd refuses to hibernate unless the active anonymous pages fit in the free swap, and a page in the pool
 * holds a slot. A machine whose whole swap is too small for them has nothing to lose.
 */
double bounds_hibernation_swap_bytes(const struct step *step) {
    const struct sample *sample = step->sample;
    double room = amount(sample->swap.total_bytes) - amount(sample->memory.active_anon_bytes) / NEARLY_ALL;

    if (!step->config->hibernation_room || sample->power.can_hibernate != 1 || room < 0)
        return HUGE_VAL;
    return room - amount(sample->swap.used_bytes);
}

/*
 * Each byte that the pool takes beyond stock pushes another into swap. The pool may take half of the slots
 * that are left, so that it has time to shrink.
 */
static void bound_by_swap(struct bounds *bounds, const struct step *step) {
    double spare = MIN(NEARLY_ALL * amount(step->sample->swap.total_bytes), bounds_usable_swap_bytes(step)) -
                   amount(sample_swapped_bytes(step->sample));

    if (step->plan->activity == ACTIVITY_ACTIVE)
        lower_ceiling(bounds, STOCK_PERCENT + step_percent_of(step, spare / 2), REASON_SWAP_SHORT);
}

/* Nothing could make such a pool give way to a job that cannot swap, so it gets no more than on stock. */
static void bound_by_allocator(struct bounds *bounds, const struct step *step) {
    if (!step_has_shrinker(step) && streq(step->zswap.zpool, "zsmalloc") &&
        sample_has_changed(step->sample, KNOB_ZPOOL) &&
        step->config->parameters[KNOB_ZPOOL].steer == STEER_AUTO)
        lower_ceiling(bounds, step->stock_percent, REASON_NO_WRITEBACK);
}

static bool needs_open_pool(const struct tracks *tracks, const struct step *step) {
    for (size_t i = 0; i < tracks->n; i++) {
        const struct cgroup_bounds *b = &tracks->items[i].bounds;

        if (b->diskless && !step->sample->cgroups[i].has_children && b->hard_limit != NO_CGROUP &&
            cgroup_fullness(&step->sample->cgroups[b->hard_limit]) >= MOST)
            return true;
    }
    return false;
}

void bounds_update(struct bounds *bounds, struct tracks *tracks, const struct step *step) {
    struct cgroup_bounds root = {
        .unguaranteed_bytes = HUGE_VAL,
        .swap_free_bytes = amount(step->sample->swap.total_bytes) - amount(step->sample->swap.used_bytes),
        .hard_limit = NO_CGROUP,
        .may_swap = true,
    };

    bound_cgroups(tracks, step, &root);
    bounds->needs_open_pool = needs_open_pool(tracks, step);
    bounds->ceiling_percent = step->config->pool_ceiling_percent;
    bounds->ceiling_reason = REASON_BOUNDS;
    if (step->total_bytes <= 0)
        return;
    bound_by_ram(bounds, root.pinned_bytes, step);
    bound_by_oomd(bounds, step);
    bound_by_swap(bounds, step);
    bound_by_allocator(bounds, step);

    /* A cgroup with writeback off has only the pool, so it gets at least as much of it as on stock. */
    if (root.diskless)
        bounds->ceiling_percent =
            MAX(bounds->ceiling_percent, MIN(step->stock_percent, step->config->pool_ceiling_percent));
    bounds->ceiling_percent = MAX(bounds->ceiling_percent, step->config->pool_floor_percent);
}

double bounds_drain_bytes(const struct cgroup_bounds *b, const struct cgroup_sample *cgroup) {
    /* systemd-oomd picks the cgroup in which most pages were scanned. */
    if (b->near_oomd)
        return 0;
    /* What is written back stays charged until reclaim reaches it, maybe after swapping all else out. */
    if (b->hard_limit != NO_CGROUP && !b->paused &&
        b->swap_free_bytes < amount(cgroup->anon_bytes) + RECLAIM_SLACK_BYTES)
        return 0;
    return MAX(0, b->unguaranteed_bytes - RECLAIM_SLACK_BYTES);
}

/* Only with MGLRU does a swappiness of 200 take anonymous pages for as long as there are any. */
static double file_sparing_bytes(const struct cgroup_sample *cgroup, const struct step *step) {
    const struct vm_sample *vm = &step->sample->vm;

    if (vm->reclaim_support == RECLAIM_ANON_ONLY || !step_matters(step, amount(cgroup->file_bytes)))
        return HUGE_VAL;
    return vm->reclaim_support == RECLAIM_SWAPPINESS && vm->mglru == 1
               ? amount(cgroup->anon_bytes) - RECLAIM_SLACK_BYTES
               : 0;
}

double bounds_reclaim_bytes(const struct cgroup_bounds *b, const struct cgroup_sample *cgroup,
                            const struct step *step) {
    if (step->zswap.swappiness == 0 || b->near_oomd)
        return 0;

    /* With no slot left the kernel turns to the page cache, and others take slots meanwhile. */
    double slots =
        MIN(b->swap_free_bytes, bounds_usable_swap_bytes(step) - amount(step->sample->swap.used_bytes));
    double most = MIN(b->unguaranteed_bytes, slots / 2) - RECLAIM_SLACK_BYTES;
    return MAX(0, MIN(MIN(most, bounds_hibernation_swap_bytes(step)), file_sparing_bytes(cgroup, step)));
}

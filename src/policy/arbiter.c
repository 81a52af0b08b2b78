/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/arbiter.h"

#include "policy/bounds.h"

/*
 * "enabled" is first, because until then the kernel accepts any compressor's name. The two names that can
 * make the kernel load a module are last, because no other parameter can be written while it does.
 */
static const enum knob parameter_order[PARAMETER_COUNT] = {
    KNOB_ENABLED,          KNOB_MAX_POOL_PERCENT, KNOB_ACCEPT_THRESHOLD_PERCENT,
    KNOB_SHRINKER_ENABLED, KNOB_HUGE_PAGES,       KNOB_SWAPPINESS,
    KNOB_PAGE_CLUSTER,     KNOB_COMPRESSOR,       KNOB_ZPOOL,
};

static bool kernel_has(const struct zswap_sample *zswap, enum knob knob) {
    return knob_type(knob) == KNOB_TYPE_NAME ? *ZSWAP_NAME(zswap, knob) != '\0'
                                             : known(*ZSWAP_NUMBER(zswap, knob));
}

bool may_borrow(const struct step *step, enum knob knob) {
    return step->config->parameters[knob].steer != STEER_KEEP && !sample_holds(step->sample, knob) &&
           kernel_has(&step->zswap, knob);
}

bool may_steer(const struct step *step, enum knob knob) {
    return step->config->parameters[knob].steer == STEER_AUTO && may_borrow(step, knob) &&
           step->arbiter->priorities[knob] <= PRIORITY_SPEED;
}

bool may_shrink(const struct step *step) {
    const struct setting *setting = &step->config->parameters[KNOB_SHRINKER_ENABLED];

    return may_borrow(step, KNOB_SHRINKER_ENABLED) && (setting->steer == STEER_AUTO || setting->value == 1);
}

static struct decision decide(const struct step *step, enum knob knob, size_t cgroup, enum reason reason,
                              const struct evidence *evidence) {
    struct decision decision = {
        .time_usec = step->sample->time_usec, .knob = knob, .cgroup = cgroup, .reason = reason};

    for (const struct evidence *e = evidence; e < evidence + EVIDENCE_MAX && e->name; e++)
        if (!isnan(e->value)) /* An average that has died away is nothing, not 1e-12. */
            decision.evidence[decision.n_evidence++] =
                (struct evidence){e->name, e->value < 0.05 ? 0 : e->value};
    return decision;
}

/* A bound moves with every sample, so a limit that is above it comes down only once it is well above. */
static void hold_to_bounds(struct want *want, const struct step *step) {
    uint64_t limit = step->zswap.max_pool_percent, ceiling = step->bounds->ceiling_percent;

    if (limit > step->config->pool_ceiling_percent || limit >= ceiling + INCREMENT_PERCENT) {
        want->number = ceiling;
        want->reason = step->bounds->ceiling_reason;
    }
    if (limit < step->config->pool_floor_percent)
        want->reason = REASON_BOUNDS;
    want->number = MAX(MIN(want->number, MAX(ceiling, limit)), step->config->pool_floor_percent);
}

static void want_parameter(struct step *step, struct want want) {
    struct arbiter *a = step->arbiter;
    enum knob knob = want.knob;

    if (want.priority < a->priorities[knob] || !may_borrow(step, knob))
        return;
    if (knob == KNOB_MAX_POOL_PERCENT && want.priority == PRIORITY_SPEED)
        hold_to_bounds(&want, step);
    if (want.priority == PRIORITY_PROMISE && !TAKE(a->displaced[knob], true))
        a->before[knob] = *ZSWAP_NUMBER(&step->zswap, knob);
    bool outranks = TAKE(a->priorities[knob], want.priority) < want.priority;

    /* A want that agrees with an earlier one leaves that one's reason, unless it is for a promise. */
    struct short_text value = knob_format_bytes(want.number);
    const char *to = want.name ?: value.text;
    if (streq(to, parameter_text(&step->zswap, knob).text) &&
        !(outranks && want.priority == PRIORITY_PROMISE))
        return;

    struct decision *decision = &a->parameters[knob];
    *decision = decide(step, knob, NO_CGROUP, want.reason, want.evidence);
    decision->tentative = want.tentative;
    knob_copy(decision->from, parameter_text(&step->sample->zswap, knob).text);
    knob_copy(decision->to, to);
    parameter_set(&step->zswap, knob, to);
}

static bool enqueue(struct queue *queue, const struct step *step, const struct want *want, uint64_t from) {
    if (queue->n == ELEMENTSOF(queue->items))
        return false;

    struct decision *decision = &queue->items[queue->n++];
    *decision = decide(step, want->knob, want->cgroup, want->reason, want->evidence);
    knob_copy(decision->from, knob_format_bytes(from).text);
    knob_copy(decision->to, knob_format_bytes(want->number).text);
    return true;
}

/* A cap never goes above the administrator's value. */
static bool want_cap(struct step *step, struct want want) {
    const struct cgroup_sample *cgroup = &step->sample->cgroups[want.cgroup];
    const struct cap_sample *cap = &cgroup->caps[knob_cap(want.knob)];

    if (want.number < cap->original_bytes) {
        want.number -= want.number % step->sample->page_bytes;
    } else {
        want.number = cap->original_bytes;
        want.reason = REASON_WITHIN_LIMITS;
    }
    if (want.number == cap->bytes || cgroup->held_caps >> knob_cap(want.knob) & 1 ||
        enqueue(&step->arbiter->caps, step, &want, cap->bytes))
        return true;
    step->arbiter->lacks_margin |= want.knob == KNOB_MEMORY_HIGH;
    return false;
}

bool want(struct step *step, struct want want) {
    struct arbiter *a = step->arbiter;

    if (want.knob >= KNOB_ZSWAP_MAX)
        return want_cap(step, want);
    if (want.knob == KNOB_WRITEBACK)
        return step->sample->cgroups[want.cgroup].writeback == want.number ||
               enqueue(want.number ? &a->releases : &a->raises, step, &want, !want.number);
    want_parameter(step, want);
    return true;
}

void want_shrinker(struct step *step, bool on, enum priority priority, enum reason reason) {
    want(step,
         (struct want){KNOB_SHRINKER_ENABLED, .number = on, .priority = priority, .reason = reason,
                       .evidence = EVIDENCE({"pool_bytes", step->pool_bytes}, LOSS_EVIDENCE(step->prices))});
}

void want_job(struct step *step, struct job job) {
    struct arbiter *a = step->arbiter;

    if (TAKE(a->has_job, true))
        return;
    a->job = decide(step, job.kind == JOB_RESTORE ? KNOB_RESTORE : KNOB_RECLAIM, job.cgroup, job.reason,
                    job.evidence);
    a->job.job = job.kind;
    knob_copy(a->job.to, knob_format_bytes((uint64_t)job.bytes).text);
}

void arbiter_begin(struct arbiter *a, struct step *step) {
    memset(a->priorities, 0, sizeof(a->priorities));
    a->releases.n = a->caps.n = a->raises.n = 0;
    a->lacks_margin = a->has_job = false;
    step->arbiter = a;

    for (enum knob knob = 0; knob < PARAMETER_COUNT && !step->sample->glance; knob++)
        if (a->displaced[knob])
            want(step, (struct want){knob, .number = a->before[knob], .priority = PRIORITY_RETURN,
                                     .reason = REASON_DRAINED,
                                     .evidence = EVIDENCE({"pool_bytes", step->pool_bytes})});
}

static void emit(struct plan *plan, const struct decision *decisions, size_t n) {
    memcpy(plan->decisions + plan->n_decisions, decisions, n * sizeof(*decisions));
    plan->n_decisions += n;
}

static bool changes(const struct step *step, enum knob knob) {
    return !streq(parameter_text(&step->zswap, knob).text, parameter_text(&step->sample->zswap, knob).text);
}

/* A displaced value is wanted until the sample shows it, also while the knob rests after a failed write. */
static bool stays_displaced(const struct arbiter *a, enum knob knob, const struct step *step) {
    if (sample_holds(step->sample, knob))
        return a->displaced[knob] && sample_has_changed(step->sample, knob);
    return a->priorities[knob] == PRIORITY_PROMISE ||
           (a->priorities[knob] == PRIORITY_RETURN && changes(step, knob));
}

void arbiter_end(struct arbiter *a, struct step *step) {
    struct plan *plan = step->plan;

    plan->n_decisions = 0;
    emit(plan, a->releases.items, a->releases.n);
    emit(plan, a->caps.items, a->caps.n);
    for (size_t i = 0; i < PARAMETER_COUNT; i++)
        emit(plan, &a->parameters[parameter_order[i]], changes(step, parameter_order[i]));
    emit(plan, a->raises.items, a->lacks_margin ? 0 : a->raises.n);
    emit(plan, &a->job, a->has_job);
    if (step->sample->glance)
        return;

    for (enum knob knob = 0; knob < PARAMETER_COUNT; knob++)
        a->displaced[knob] = stays_displaced(a, knob, step);

    enum priority shrinker = a->priorities[KNOB_SHRINKER_ENABLED];
    budget_follow(&a->budget, step, a->has_job && a->job.knob == KNOB_RECLAIM,
                  step->zswap.shrinker_enabled == 1 &&
                      (shrinker == PRIORITY_SPEED || shrinker == PRIORITY_PROMISE));
}

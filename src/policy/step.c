/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/step.h"

#include <inttypes.h>

/* A parameter can be given back and then set, and there is one reclaim. */
#define OTHER_DECISIONS_MAX (2 * PARAMETER_COUNT + 1)

static uint64_t *number_of(struct zswap_sample *zswap, enum knob knob) {
    switch (knob) {
    case KNOB_ENABLED:
        return &zswap->enabled;
    case KNOB_MAX_POOL_PERCENT:
        return &zswap->max_pool_percent;
    case KNOB_ACCEPT_THRESHOLD_PERCENT:
        return &zswap->accept_threshold_percent;
    default:
        return &zswap->shrinker_enabled;
    }
}

static bool held(const struct step *step, enum knob knob) {
    return step->sample->held_knobs >> knob & 1;
}

static bool borrowed(const struct step *step, enum knob knob) {
    return step->borrowed_knobs >> knob & 1;
}

bool step_may_borrow(const struct step *step, enum knob knob) {
    struct zswap_sample zswap = step->zswap;

    return step->config->parameters[knob].steer != STEER_KEEP && !held(step, knob) &&
           known(*number_of(&zswap, knob));
}

bool step_steers(const struct step *step, enum knob knob) {
    return step->config->parameters[knob].steer == STEER_AUTO && !borrowed(step, knob) &&
           step_may_borrow(step, knob);
}

bool step_may_shrink(const struct step *step) {
    const struct setting *setting = &step->config->parameters[KNOB_SHRINKER_ENABLED];

    return step_may_borrow(step, KNOB_SHRINKER_ENABLED) &&
           (setting->steer == STEER_AUTO || setting->value == 1);
}

static struct decision *add(struct step *step, enum knob knob, size_t cgroup, enum reason reason,
                            const struct evidence *evidence) {
    struct decision *decision = &step->plan->decisions[step->plan->n_decisions++];

    *decision = (struct decision){
        .time_usec = step->sample->time_usec,
        .knob = knob,
        .cgroup = cgroup,
        .reason = reason,
    };
    for (const struct evidence *e = evidence; e < evidence + EVIDENCE_MAX && e->name; e++)
        if (!isnan(e->value)) /* An average that has died away is nothing, not 1e-12. */
            decision->evidence[decision->n_evidence++] =
                (struct evidence){e->name, e->value < 0.05 ? 0 : e->value};
    return decision;
}

static void put_number(char text[KNOB_VALUE_SIZE], uint64_t value) {
    snprintf(text, KNOB_VALUE_SIZE, "%" PRIu64, value);
}

void step_set_number(struct step *step, enum knob knob, uint64_t value, enum reason reason,
                     const struct evidence *evidence) {
    uint64_t *current = number_of(&step->zswap, knob);

    if (!known(*current) || *current == value || held(step, knob) || borrowed(step, knob))
        return;

    struct decision *decision = add(step, knob, NO_CGROUP, reason, evidence);
    put_number(decision->from, *current);
    put_number(decision->to, value);
    *current = value;
}

void step_set_name(struct step *step, enum knob knob, const char *name, enum reason reason,
                   const struct evidence *evidence) {
    char *current = ZSWAP_NAME(&step->zswap, knob);

    if (!current[0] || streq(current, name) || held(step, knob))
        return;

    struct decision *decision = add(step, knob, NO_CGROUP, reason, evidence);
    memcpy(decision->from, current, KNOB_VALUE_SIZE);
    snprintf(decision->to, KNOB_VALUE_SIZE, "%s", name);
    memcpy(current, decision->to, KNOB_VALUE_SIZE);
}

void step_borrow(struct step *step, struct loan *loan, enum knob knob, uint64_t value, enum reason reason) {
    const struct evidence *evidence = EVIDENCE({"pool_bytes", step->pool_bytes});
    struct loan old = *loan;

    step->borrowed_knobs &= ~(UINT64_C(1) << knob);
    loan->out = known(value) && step_may_borrow(step, knob);
    if (loan->out) {
        loan->before = old.out ? old.before : *number_of(&step->zswap, knob);
        step_set_number(step, knob, value, reason, evidence);
        step->borrowed_knobs |= UINT64_C(1) << knob;
    } else if (old.out && step_may_borrow(step, knob)) {
        step_set_number(step, knob, old.before, REASON_DRAINED, evidence);
    }
}

bool step_set_cap(struct step *step, size_t cgroup, enum cap cap, uint64_t from, uint64_t to,
                  enum reason reason, const struct evidence *evidence) {
    /* The release of every guarded shield must find room too. */
    if (step->plan->n_decisions >= PLAN_DECISIONS_MAX - OTHER_DECISIONS_MAX - SHIELDS_MAX)
        return false;

    struct decision *decision = add(step, cap_knob(cap), cgroup, reason, evidence);
    memcpy(decision->from, knob_format_bytes(from).text, KNOB_VALUE_SIZE);
    memcpy(decision->to, knob_format_bytes(to).text, KNOB_VALUE_SIZE);
    return true;
}

bool step_set_writeback(struct step *step, size_t cgroup, bool on, enum reason reason,
                        const struct evidence *evidence) {
    if (step->plan->n_decisions >= PLAN_DECISIONS_MAX - OTHER_DECISIONS_MAX)
        return false;

    struct decision *decision = add(step, KNOB_WRITEBACK, cgroup, reason, evidence);
    put_number(decision->from, !on);
    put_number(decision->to, on);
    return true;
}

struct decision *step_reclaim(struct step *step, size_t cgroup, uint64_t bytes, enum reason reason,
                              const struct evidence *evidence) {
    struct decision *decision = add(step, KNOB_RECLAIM, cgroup, reason, evidence);

    put_number(decision->to, bytes);
    return decision;
}

/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* Makes the knobs match a plan. Each change reaches the undo log before it reaches the kernel. */

#include "policy/policy.h"
#include "zswapd/knobs/claims.h"

/*
 * Leaves the reclaim to the caller. Among the errors, -ESTALE means that events have overtaken the decision,
 * and -EREMOTEIO that the kernel took the value but shows another. After -EINPROGRESS, write_finish() gives
 * the outcome.
 */
void write_plan(struct claims *claims, const struct policy *policy, const struct sample *sample,
                const struct plan *plan, int errors[PLAN_DECISIONS_MAX]);

/* Settles the decision that was in progress. Gives -EINPROGRESS if it still is after this long. */
int write_finish(struct claims *claims, const struct decision *decision, uint64_t timeout_usec);

/* Follows the verdicts, since a change of mode comes with no decision and a failed release with no second. */
void write_verdicts(struct claims *claims, const struct policy *policy, const struct sample *sample);

/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapctl/setup/run.h"

#include <errno.h>

#include "zswapctl/setup/changes.h"

struct sentence setup_run_describe(const struct setup_run *run, size_t step) {
    return (run->undoes ? step_describe_undo : step_describe)(&run->plan.steps.items[step]);
}

static void plan_undo(struct setup_run *run) {
    bool brings_zram = false;

    for (size_t i = run->changes.n; i-- > 0;) {
        const struct setup_step *step = &run->changes.items[i];

        brings_zram |= step->kind == STEP_ZRAM_OFF;
        run->plan.steps.items[run->plan.steps.n++] = *step;
        if (step->kind == STEP_SWAP_FILE && !brings_zram && check_swap_can_go(&run->taker, step->subject) < 0)
            run->plan.refusal = (struct obstacle){"no-memory", run->taker.error, {""}};
    }
}

void setup_run_prepare(struct setup_run *run) {
    int r = changes_load(host_root_fd(run->taker.host), &run->changes);

    if (r == -EBADMSG)
        setup_note(&run->plan,
                   sentence(CHANGES_PATH " is damaged, so --undo may miss a change. zswapctl(1) lists "
                                         "the files that setup makes."));
    else if (r < 0 && (run->undoes || (geteuid() == 0 && run->plan.steps.n > 0)))
        run->plan.refusal = (struct obstacle){
            "no-list",
            sentence("Cannot read " CHANGES_PATH ", which lists what setup has changed: %s.",
                     r == -EPROTONOSUPPORT ? "a later version of zswapd wrote it" : strerror(-r)),
            {""}};
    if (run->undoes)
        plan_undo(run);
    if (run->plan.refusal.id)
        run->plan.steps.n = 0;
}

static int take(struct setup_run *run, const struct setup_step *step) {
    struct taker *taker = &run->taker;
    bool is_new = step_describe_undo(step).text[0] && changes_add(&run->changes, step);
    int r = is_new ? changes_save(host_root_fd(taker->host), &run->changes) : 0;

    if (r < 0)
        return take_failed(taker, r,
                           "Cannot write " CHANGES_PATH ", without which nothing could be undone: %m.");
    run->changed = true;
    r = step_take(taker, step);
    /* A swap file that does not work would only take up the disk. */
    if (r < 0 && is_new && step->kind == STEP_SWAP_FILE)
        step_undo(&(struct taker){.host = taker->host}, step);
    return r;
}

static int undo(struct setup_run *run, const struct setup_step *step) {
    run->changed = true;

    int r = step_undo(&run->taker, step);
    if (r < 0)
        return r;
    run->changes.n--;
    /* On a full disk this fails until the swap file is gone. A step that stays listed is only undone twice.
     */
    r = changes_save(host_root_fd(run->taker.host), &run->changes);
    return r < 0 && run->changes.n == 0 ? take_failed(&run->taker, r, "Cannot remove " CHANGES_PATH ": %m.")
                                        : 0;
}

void setup_run_take(struct setup_run *run) {
    const struct setup_steps *steps = &run->plan.steps;
    int r = 0;

    while (r == 0 && run->n_done < steps->n) {
        if (run->taker.shows_progress) {
            printf("Step %zu of %zu...\n", run->n_done + 1, steps->n);
            fflush(stdout);
        }
        r = (run->undoes ? undo : take)(run, &steps->items[run->n_done]);
        run->n_done += r == 0;
    }
    if (r == 0 && !run->undoes)
        r = await_good_setup(&run->taker);
    run->result = r < 0 ? RESULT_FAILED : RESULT_DONE;
}

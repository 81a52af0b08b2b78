/* SPDX-License-Identifier: GPL-2.0-or-later */
#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>

#include "base/log.h"
#include "zswapctl/command.h"
#include "zswapctl/examine.h"
#include "zswapctl/setup/run.h"
#include "zswapctl/terminal.h"

#define LOCK_PATH "/run/zswapctl-setup.lock"

static const char *const result_names[] = {
    [RESULT_UNCHANGED] = "unchanged", [RESULT_PLANNED] = "planned", [RESULT_DECLINED] = "declined",
    [RESULT_REFUSED] = "refused",     [RESULT_FAILED] = "failed",   [RESULT_DONE] = "done",
};

static struct sentence describe_good_setup(struct host *host) {
    struct sample sample;

    host_sample(host, 0, &sample);
    return sentence("zswap is on, with %s of swap on disk behind it, and zswapd is running.",
                    format_bytes(sample.swap.total_bytes).text);
}

static struct sentence describe_result(const struct setup_run *run) {
    switch (run->result) {
    case RESULT_UNCHANGED:
        return run->undoes
                   ? sentence("Setup has changed nothing here, so there is nothing to undo.")
                   : sentence("There is nothing to do: %s", describe_good_setup(run->taker.host).text);
    case RESULT_PLANNED:
        return sentence("Nothing was changed, since this is a dry run.");
    case RESULT_DECLINED:
        return sentence("Nothing was changed. To take these steps without a question, add --yes.");
    case RESULT_REFUSED:
        return sentence("%s Nothing was changed.", run->plan.refusal.why.text);
    case RESULT_FAILED:
        return sentence("%s %s", run->taker.error.text,
                        !run->changed ? "Nothing was changed."
                        : run->undoes ? "Run this again to undo the rest."
                                      : "Run this again to go on, or with --undo to go back.");
    default:
        return run->undoes ? sentence("Done. What setup had changed is back as it was.")
                           : sentence("Done: %s \"zswapctl setup --undo\" puts everything back.",
                                      describe_good_setup(run->taker.host).text);
    }
}

static int print_run_json(const struct setup_run *run) {
    _cleanup_json_ struct json_object *document = json_new_document();

    json_add_flag(document, "changed", run->changed);
    json_add_text(document, "result", result_names[run->result]);
    json_add_text(document, "message", describe_result(run).text);
    json_add_text(document, "obstacle", run->plan.refusal.id);
    json_add_text(document, "advice", run->plan.refusal.advice.text);

    struct json_object *steps = json_add_array(document, "steps"), *notes = json_add_array(document, "notes");
    for (size_t i = 0; i < run->plan.steps.n; i++) {
        struct json_object *step = json_add_object(steps, NULL);

        json_add_text(step, "id", step_id(run->plan.steps.items[i].kind));
        json_add_text(step, "message", setup_run_describe(run, i).text);
        json_add_flag(step, "done", i < run->n_done);
    }
    for (size_t i = 0; i < run->plan.n_notes; i++)
        json_add_text(notes, NULL, run->plan.notes[i].text);
    return print_json(document);
}

static void print_plan(const struct setup_run *run) {
    if (run->plan.steps.n > 0)
        puts("The plan:");
    for (size_t i = 0; i < run->plan.steps.n; i++)
        print_wrapped(stdout, (size_t)printf("%3zu. ", i + 1), setup_run_describe(run, i).text);
    for (size_t i = 0; i < run->plan.n_notes; i++)
        print_wrapped(stdout, (size_t)printf("Note: "), run->plan.notes[i].text);
    if (run->plan.steps.n + run->plan.n_notes > 0)
        putchar('\n');
}

static void print_result(const struct setup_run *run) {
    print_wrapped(stdout, 0, describe_result(run).text);
    if (run->plan.refusal.advice.text[0]) {
        puts("What you can do, as root:");
        print_indented(stdout, 2, run->plan.refusal.advice.text);
    }
    if (run->result == RESULT_DONE && !run->undoes)
        puts("The optional package zswapd-dkms adds the figures of \"zswapctl kernel\".");
}

static bool is_confirmed(const struct arguments *arguments) {
    char answer[16];

    if (arguments->yes || arguments->json || !isatty(STDIN_FILENO))
        return arguments->yes;
    fflush(stdout);
    fputs("Go ahead? [y/N] ", stderr);
    return fgets(answer, sizeof(answer), stdin) &&
           (strcasecmp(answer, "y\n") == 0 || strcasecmp(answer, "yes\n") == 0);
}

/*
 * A second run waits, and then finds the work done. The programs that setup starts inherit the lock, so that
 * none of them is still at work for a run that was killed when the next one begins.
 */
static int take_lock(void) {
    _cleanup_close_ int fd = open(LOCK_PATH, O_RDWR | O_CREAT | O_NOFOLLOW, 0600);

    return fd < 0 || flock(fd, LOCK_EX) < 0 ? -errno : TAKE_FD(fd);
}

static void decide(const struct arguments *arguments, struct setup_run *run) {
    if (!arguments->dry_run && geteuid() != 0 && run->plan.steps.n > 0)
        run->plan.refusal =
            (struct obstacle){"not-root", {"Only root can take these steps, so run this with sudo."}, {""}};
    if (run->plan.refusal.id)
        run->result = RESULT_REFUSED;
    else if (run->plan.steps.n == 0)
        run->result = RESULT_UNCHANGED;
    else if (arguments->dry_run)
        run->result = RESULT_PLANNED;
    else if (!is_confirmed(arguments))
        run->result = RESULT_DECLINED;
    else
        setup_run_take(run);
}

static int run_setup(const struct arguments *arguments) {
    /* A user cannot take the lock, and changes nothing. */
    _cleanup_close_ int lock_fd = arguments->dry_run ? -1 : take_lock();
    _cleanup_(host_freep) struct host *host = NULL;
    struct setup_run run = {.undoes = arguments->undo};
    struct sample sample;

    /* "su" without a dash leaves the folders of mkswap and swapon out of the PATH. */
    setenv("PATH", sentence("%.900s:/usr/sbin:/sbin", getenv("PATH") ?: "/usr/bin:/bin").text, true);
    umask(022);
    if (take_sample(NULL, 0, &host, &sample) < 0)
        return EXIT_FAILURE;
    run.taker = (struct taker){.host = host, .shows_progress = !arguments->json};
    if (!run.undoes)
        examine_for_setup(host, &sample, &run.plan);
    setup_run_prepare(&run);
    if (!arguments->json)
        print_plan(&run);
    decide(arguments, &run);
    if (!arguments->json)
        print_result(&run);
    else if (print_run_json(&run) != EXIT_SUCCESS)
        return EXIT_FAILURE;
    return run.result == RESULT_UNCHANGED || run.result == RESULT_PLANNED || run.result == RESULT_DONE
               ? EXIT_SUCCESS
               : EXIT_FAILURE;
}

const struct command command_setup = {
    .name = "setup",
    .summary = "Give this machine swap on disk, zswap and zswapd",
    .help = "Looks at the machine, prints a plan, asks, carries it out and checks the result.\n"
            "It may make a swap file, move swap off zram, turn zswap on and enable zswapd.\n"
            "Where it should not act, it says why and changes nothing. A second run changes\n"
            "nothing. It needs root, except with --dry-run.\n",
    .example = "zswapctl setup\n"
               "zswapctl setup --yes --json | jq .changed\n"
               "zswapctl setup --undo\n",
    .options = OPTION_JSON | OPTION_YES | OPTION_DRY_RUN | OPTION_UNDO,
    .run = run_setup,
};

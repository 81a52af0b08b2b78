/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Usage: PROGRAM SUITE-PREFIX CUT-SECONDS [RULE-ALREADY-MISSED...]
 *
 * Linked into a test program, this takes the place of Criterion's runner, which needs 40 ms to start a test
 * where a fork needs one. It runs each test once for each rule that the test reaches and none has missed yet,
 * and prints "reached RULE", "missed RULE" and "cut SUITE/TEST".
 */

#include <criterion/criterion.h>
#include <err.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include "switch.h"

#define RULES_MAX 65536
#define SURVEY_SECONDS 300

/* A test hangs once it has used this many times the CPU time that it needs with every rule in place. */
#define HANG_FACTOR 10
#define HANG_MIN_SECONDS 0.5

enum outcome {
    PASSED,
    FAILED,
    OUT_OF_TIME
};

int mutate_removed;
bool *mutate_reached;

static bool missed[RULES_MAX];
static const struct criterion_suite *suite;
static const struct criterion_test *test;

/* What a test calls in Criterion that would talk to its runner. */

void criterion_internal_test_setup(void) {
    if (suite->data && suite->data->init)
        suite->data->init();
    if (test->data->init)
        test->data->init();
}

void criterion_internal_test_main(void (*fn)(void)) {
    fn();
}

void criterion_internal_test_teardown(void) {
    if (test->data->fini)
        test->data->fini();
    if (suite->data && suite->data->fini)
        suite->data->fini();
}

void criterion_send_assert(struct criterion_assert_stats *stats) {
    if (!stats->passed)
        _exit(EXIT_FAILURE);
}

void cr_log(enum criterion_severity severity, const char *msg, ...) {
    (void)severity;
    (void)msg;
}

/* The limit is on CPU time, so that a busy machine changes no outcome. */
static enum outcome run(int rule, double limit_seconds, double *ret_seconds) {
    struct rusage usage;
    int status;
    pid_t pid = fork();

    if (pid == 0) {
        long usec = (long)(limit_seconds * 1e6);

        mutate_removed = rule;
        dup2(STDERR_FILENO, STDOUT_FILENO);
        setitimer(ITIMER_PROF, &(struct itimerval){.it_value = {usec / 1000000, usec % 1000000}}, NULL);
        test->test();
        _exit(EXIT_SUCCESS);
    }
    if (pid < 0 || wait4(pid, &status, 0, &usage) < 0)
        err(EXIT_FAILURE, "cannot run a test");
    if (ret_seconds)
        *ret_seconds = (double)usage.ru_utime.tv_sec + (double)usage.ru_utime.tv_usec / 1e6;
    if (WIFSIGNALED(status) && WTERMSIG(status) == SIGPROF)
        return OUT_OF_TIME;
    return status == 0 ? PASSED : FAILED;
}

static void try_rules(double cut_seconds) {
    static bool reached[RULES_MAX];
    double seconds;

    memset(mutate_reached, 0, sizeof(reached));
    if (run(0, SURVEY_SECONDS, &seconds) != PASSED)
        errx(EXIT_FAILURE, "%s/%s fails with no rule removed: mend that first", suite->name, test->name);
    memcpy(reached, mutate_reached, sizeof(reached));

    /* A test that is only a little too slow runs to its end, where most of them assert. */
    bool cut = cut_seconds > 0 && seconds > 3 * cut_seconds;
    if (cut)
        printf("cut %s/%s\n", suite->name, test->name);

    for (int rule = 1; rule < RULES_MAX; rule++) {
        if (!reached[rule] || missed[rule])
            continue;

        enum outcome outcome = run(rule, cut ? cut_seconds : HANG_MIN_SECONDS + HANG_FACTOR * seconds, NULL);
        missed[rule] = outcome == FAILED || (outcome == OUT_OF_TIME && !cut);
        printf("%s %d\n", missed[rule] ? "missed" : "reached", rule);
    }
}

static void try_suite(const struct criterion_suite_set *set, double cut_seconds) {
    suite = &set->suite;
    if (!set->tests || (suite->data && suite->data->disabled))
        return;
    FOREACH_SET(test, set->tests) {
        if (test->data->kind_ != CR_TEST_NORMAL)
            errx(EXIT_FAILURE, "%s/%s has parameters: make it a loop in a Test", suite->name, test->name);
        if (!test->data->disabled)
            try_rules(cut_seconds);
    }
}

/* Weak, because meson links it into its trial programs too. */
__attribute__((weak)) int main(int argc, char **argv) {
    const struct criterion_test_set *all = criterion_initialize();

    if (argc < 3)
        errx(EXIT_FAILURE, "only tools/mutate runs this");
    for (int i = 3; i < argc; i++)
        missed[strtoul(argv[i], NULL, 10) % RULES_MAX] = true;
    mutate_reached = mmap(NULL, sizeof(missed), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (mutate_reached == MAP_FAILED)
        err(EXIT_FAILURE, "cannot map memory");

    /* A child that calls exit() would print a buffer again. */
    setlinebuf(stdout);
    FOREACH_SET(const struct criterion_suite_set *set, all->suites) {
        if (strncmp(set->suite.name, argv[1], strlen(argv[1])) == 0)
            try_suite(set, strtod(argv[2], NULL));
    }
    return EXIT_SUCCESS;
}

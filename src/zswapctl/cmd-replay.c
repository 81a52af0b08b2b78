/* SPDX-License-Identifier: GPL-2.0-or-later */
#include <errno.h>
#include <inttypes.h>

#include "base/escape.h"
#include "base/log.h"
#include "ledger/dry-run.h"
#include "report/describe.h"
#include "report/trace-fields.h"
#include "report/trace-reader.h"
#include "zswapctl/command.h"
#include "zswapctl/terminal.h"

#define CAVEAT                                                                                              \
    "This shows decisions, not their effects: the samples stay as they were recorded, whatever is decided " \
    "here."

struct source {
    char path[PATH_MAX];
    FILE *file;
    struct trace_reader *reader;
};

struct replay {
    struct policy *policy;
    struct dry_run dry_run;
    struct config *config;
    bool config_given;
    uint64_t recorded_generation;  /* of the config that ours is a copy of */
    struct json_object *decisions; /* NULL for text */
    uint64_t n_samples, n_decisions;
    uint64_t first_usec, last_usec;
};

static void source_clear(struct source *source) {
    trace_reader_free(source->reader);
    fclosep(&source->file);
}

static void replay_clear(struct replay *replay) {
    policy_freep(&replay->policy);
    dry_run_done(&replay->dry_run);
    config_free(replay->config);
    json_object_put(replay->decisions);
}

static int source_open(struct source *source, const char *path, const char *suffix,
                       struct config_error *error) {
    char name[512];

    snprintf(source->path, sizeof(source->path), "%s%s", path, suffix);
    escape_into(name, sizeof(name), source->path);
    source->file = fopen(source->path, "re");
    if (source->file)
        return trace_reader_new(source->file, source->path, &source->reader, error);
    snprintf(error->text, sizeof(error->text), "%s: %m", name);
    return -EIO;
}

/* Whether PATH.1 holds what was recorded just before the newer file. */
static bool open_older(struct source *older, const struct source *newer) {
    const struct trace_state *after = trace_reader_state(newer->reader);
    struct config_error ignored;

    if (after->part == 0 || source_open(older, newer->path, TRACE_OLDER_SUFFIX, &ignored) < 0)
        return false;

    const struct trace_state *before = trace_reader_state(older->reader);
    return before->run == after->run && before->part + 1 == after->part;
}

static void show_decision(struct replay *replay, const struct sample *sample,
                          const struct decision *decision) {
    const char *cgroup = decision->cgroup == NO_CGROUP ? NULL : sample->cgroups[decision->cgroup].path;
    uint64_t elapsed_usec = sample->time_usec - replay->first_usec;

    replay->n_decisions++;
    if (!replay->decisions) {
        printf("%9.1fs  %s\n", (double)elapsed_usec / USEC_PER_SEC, describe_decision(decision, cgroup).text);
        return;
    }

    struct json_object *entry = json_add_decision(replay->decisions, NULL, decision, cgroup);
    json_add_uint(entry, "elapsed_usec", elapsed_usec);
    json_add_uint(entry, "monotonic_usec", sample->time_usec);
}

static int step(struct replay *replay, const struct trace_state *state) {
    struct plan plan;

    if (!replay->config_given && replay->recorded_generation != state->config->generation) {
        config_free(TAKE_PTR(replay->config));
        if (config_copy(state->config, &replay->config) < 0)
            return log_error_errno(ENOMEM, "Cannot replay: %m");
        replay->recorded_generation = state->config->generation;
    }
    replay->config->dry_run = true;
    if (replay->n_samples++ == 0)
        replay->first_usec = state->sample->time_usec;
    replay->last_usec = state->sample->time_usec;

    if (dry_run_step(&replay->dry_run, replay->policy, replay->config, state->sample, &plan) < 0)
        return log_error_errno(ENOMEM, "Cannot replay: %m");
    for (size_t i = 0; i < plan.n_decisions; i++)
        show_decision(replay, state->sample, &plan.decisions[i]);
    return 0;
}

static int play(struct replay *replay, struct source *source) {
    struct config_error error;
    int r;

    while ((r = trace_reader_next(source->reader, &error)) > 0)
        if ((r = step(replay, trace_reader_state(source->reader))) < 0)
            return r;
    fflush(stdout);
    return r < 0 ? log_error_errno(r, "%s", error.text) : 0;
}

static int summarize(struct replay *replay, bool from_start, bool cut_short) {
    uint64_t duration_usec = difference(replay->last_usec, replay->first_usec);

    if (replay->decisions) {
        _cleanup_json_ struct json_object *document = json_new_document();

        json_add_text(document, "note", CAVEAT);
        json_add_uint(document, "samples", replay->n_samples);
        json_add_uint(document, "duration_usec", duration_usec);
        json_add_flag(document, "from_start", from_start);
        json_add_flag(document, "cut_short", cut_short);
        json_add(document, "decisions", TAKE_PTR(replay->decisions));
        return print_json(document);
    }
    printf("%s%" PRIu64 " decision%s from %" PRIu64 " sample%s over %s.\n", replay->n_decisions ? "\n" : "",
           replay->n_decisions, replay->n_decisions == 1 ? "" : "s", replay->n_samples,
           replay->n_samples == 1 ? "" : "s", format_duration(duration_usec).text);
    if (!from_start)
        puts("The start of the recording is gone, so decisions may differ from the daemon's.");
    if (cut_short)
        puts("The last record is cut short, and was left out.");
    return EXIT_SUCCESS;
}

static int run(const struct arguments *arguments) {
    _cleanup_(replay_clear) struct replay replay = {.config_given = arguments->config != NULL};
    _cleanup_(source_clear) struct source newer = {0}, older = {0};
    struct config_error error;

    if ((arguments->config && config_load(NULL, arguments->config, &replay.config, &error) < 0) ||
        source_open(&newer, arguments->operands[0], "", &error) < 0) {
        log_error("%s", error.text);
        return EXIT_FAILURE;
    }
    if (policy_new(&replay.policy) < 0 ||
        (arguments->json && !(replay.decisions = json_object_new_array()))) {
        log_error_errno(ENOMEM, "Cannot replay: %m");
        return EXIT_FAILURE;
    }
    if (!arguments->json) {
        print_wrapped(stdout, 0, CAVEAT);
        putchar('\n');
    }

    bool has_older = open_older(&older, &newer);
    if ((has_older && play(&replay, &older) < 0) || play(&replay, &newer) < 0)
        return EXIT_FAILURE;
    return summarize(&replay, trace_reader_state(has_older ? older.reader : newer.reader)->part == 0,
                     trace_reader_state(newer.reader)->cut_short);
}

const struct command command_replay = {
    .name = "replay",
    .operands = "TRACE",
    .summary = "Show what the policy decides on a recorded trace",
    .help = "Runs the policy over a trace from \"zswapd --record\", under the recorded\n"
            "configuration or the one given. TRACE.1 is read first if it is part of the\n"
            "same recording. This shows decisions, not their effects, and changes nothing.\n",
    .example = "zswapctl replay /run/zswapd/trace\n"
               "# The same samples under other settings\n"
               "zswapctl replay /run/zswapd/trace --config ./try.conf\n",
    .options = OPTION_JSON | OPTION_CONFIG,
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};

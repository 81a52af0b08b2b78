/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "base/log.h"
#include "zswapctl/client.h"
#include "zswapctl/command.h"
#include "zswapctl/history-fold.h"
#include "zswapctl/terminal.h"

static void print_decision(struct json_object *decision) {
    time_t seconds = (time_t)json_get_real(decision, "timestamp_seconds");
    const char *error = json_get_text(decision, "error");
    char when[32] = "", text[2048];
    struct tm local;

    if (localtime_r(&seconds, &local))
        strftime(when, sizeof(when), "%b %d %T  ", &local);
    snprintf(text, sizeof(text), "%s%s%s%s%s%s", json_get_uint(decision, "dry_run") == 1 ? "(dry run) " : "",
             json_get_word(decision, "message"), error ? colour(COLOUR_RED) : "",
             error ? "; it failed: " : "", error ? error : "", error ? colour(COLOUR_RESET) : "");
    printf("%s%s%s", colour(COLOUR_DIM), when, colour(COLOUR_RESET));

    /* One line each for grep. */
    if (isatty(STDOUT_FILENO))
        print_wrapped(stdout, strlen(when), text);
    else
        puts(text);
}

static int run(const struct arguments *arguments) {
    _cleanup_json_ struct json_object *history = NULL;
    int r = client_get_json("GetHistory", &history);

    if (r < 0) {
        log_error("%s", client_strerror(r));
        log_info("its earlier decisions are in \"journalctl -u zswapd\"");
        return EXIT_FAILURE;
    }
    if (arguments->json)
        return print_json(history);

    _cleanup_json_ struct json_object *decisions = arguments->all
                                                       ? json_object_get(json_get(history, "decisions"))
                                                       : history_fold(json_get(history, "decisions"));
    for (size_t i = 0; i < json_length(decisions); i++)
        print_decision(json_object_array_get_idx(decisions, i));
    if (json_length(decisions) == 0)
        puts("zswapd has changed nothing since it started.");
    return EXIT_SUCCESS;
}

const struct command command_history = {
    .name = "history",
    .summary = "Recent decisions, with their evidence",
    .help = "Lists what zswapd changed lately, oldest first, each with its reason and the\n"
            "figures it went by. The steps of one episode share a line, unless --all is\n"
            "given. \"journalctl -u zswapd\" goes further back.\n",
    .example = "zswapctl history | grep max_pool_percent\n",
    .options = OPTION_JSON | OPTION_ALL,
    .run = run,
};

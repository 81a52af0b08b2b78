/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapctl/drain.h"

#include <signal.h>

#include "base/log.h"
#include "zswapctl/client.h"
#include "zswapctl/progress.h"

struct progress {
    char state[16];
    uint64_t first_bytes, pool_bytes, target_bytes;
    struct progress_line line;
};

static volatile sig_atomic_t interrupted;

static void on_signal(_unused_ int number) {
    interrupted = true;
}

static int ask(const char *cgroup, unsigned percent, struct progress *p) {
    _cleanup_json_ struct json_object *answer = NULL;
    int r = cgroup ? client_change_json(&answer, "Drain", "su", cgroup, percent)
                   : client_change_json(&answer, "DrainForHibernation", "");

    if (r < 0)
        return r;

    struct json_object *drain = json_get(answer, "drain");
    snprintf(p->state, sizeof(p->state), "%s", json_get_word(drain, "state"));
    p->pool_bytes = or_zero(json_get_uint(drain, "pool_bytes"));
    p->target_bytes = or_zero(json_get_uint(drain, "target_bytes"));
    p->first_bytes = MAX(p->first_bytes, p->pool_bytes);
    return 0;
}

static void show(struct progress *p) {
    uint64_t left = difference(p->pool_bytes, p->target_bytes),
             all = difference(p->first_bytes, p->target_bytes);
    double share = streq(p->state, "done") || all == 0 ? 1 : 1 - (double)left / (double)all;

    if (isatty(STDOUT_FILENO) || streq(p->state, "running"))
        progress_show(&p->line, share, p->pool_bytes, "in the pool");
}

static int conclude(const struct progress *p) {
    if (streq(p->state, "done")) {
        printf("Freed %s; %s is left in the pool.\n", format_bytes(p->first_bytes - p->pool_bytes).text,
               format_bytes(p->pool_bytes).text);
        return EXIT_SUCCESS;
    }
    if (streq(p->state, "running"))
        log_error("interrupted with %s in the pool", format_bytes(p->pool_bytes).text);
    else if (streq(p->state, "unsupported"))
        log_error(
            "this kernel cannot write the pool to disk on request, which takes Linux 6.8, or 6.11 "
            "for one cgroup or while a cgroup has writeback off; \"swapoff -a\" empties it if RAM allows");
    else if (streq(p->state, "pressure"))
        log_error("stopped with %s in the pool, because memory pressure is near the level at which "
                  "systemd-oomd kills; try again when the load is lighter",
                  format_bytes(p->pool_bytes).text);
    else if (streq(p->state, "forbidden"))
        log_error("a drain needs shrinker_enabled, which is not zswapd's to change now; "
                  "\"zswapctl set shrinker_enabled auto\" hands it over");
    else
        log_error("%s stays in the pool: it belongs to no cgroup, or to ones with writeback off, \"keep\", a "
                  "guarantee or little swap left; \"zswapctl cgroups\" shows whose it is",
                  format_bytes(p->pool_bytes).text);
    return EXIT_FAILURE;
}

int drain_and_wait(const char *cgroup, unsigned percent) {
    struct progress progress = {0};
    int r;

    signal(SIGINT, on_signal);
    signal(SIGTERM, on_signal);
    while ((r = ask(cgroup, percent, &progress)) == 0) {
        show(&progress);
        if (!streq(progress.state, "running") || interrupted)
            break;
        usleep(PROGRESS_USEC);
    }
    progress_end(&progress.line);
    if (r < 0 || ((cgroup || interrupted) && client_change("EndDrain", "") < 0))
        return EXIT_FAILURE;
    return conclude(&progress);
}

/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapd/daemon.h"

#include <errno.h>
#include <sys/inotify.h>

#include "zswapd/knobs/other-writers.h"
#include "zswapd/knobs/restore.h"
#include "zswapd/loop/namer.h"
#include "zswapd/loop/oomd.h"
#include "zswapd/output/recorder.h"
#include "zswapd/output/textfile.h"
#include "zswapd/settings/settings.h"

int daemon_init(struct daemon *d) {
    d->start_usec = now_usec(CLOCK_MONOTONIC);
    d->undo.dir_fd = d->runtime_fd;
    undo_reserve(&d->undo);
    d->plan.wants_cgroups = true;
    d->published_reason = REASON_COUNT;
    d->applier.parameters = (struct parameters){.host = d->host, .undo = &d->undo};
    d->applier.shields = (struct shields){
        .host = d->host,
        .undo = &d->undo,
        .keeper = d->keeper,
        .inotify_fd = inotify_init1(IN_CLOEXEC | IN_NONBLOCK),
    };
    d->applier.caps = (struct cap_writer){
        .host = d->host,
        .undo = &d->undo,
        .claims = &d->applier.shields.claims,
        .inotify_fd = -1,
    };
    d->reclaim_support = host_probe_reclaim(d->host);
    sample_clear(&d->sample);
    notifier_init(&d->notifier);

    d->findings = malloc(sizeof(*d->findings));
    if (!d->findings)
        return -ENOMEM;
    d->findings->n = 0;
    return policy_new(&d->policy)                      ?:
           reclaimer_new(&d->applier.reclaimer)        ?:
           splitter_new(d->host, &d->applier.splitter) ?:
           caps_init(&d->applier.caps)                 ?:
           namer_new(d->host, &d->namer) ?:
           oomd_new(&d->oomd)                          ?:
           textfile_new(host_root_fd(d->host), &d->textfile);
}

int daemon_done(struct daemon *d) {
    /* What someone else wrote a moment ago must stay. */
    other_writers_check(&d->applier.shields, now_usec(CLOCK_MONOTONIC));
    settings_keep_chosen_huge_pages(d);
    caps_done(&d->applier.caps);

    int r = restore_all(d->host, &d->undo, d->restarting ? RESTORE_BUT_POOL : RESTORE_ALL);
    keeper_stop(d->keeper);

    apply_finish(&d->applier);
    oomd_free(d->oomd);
    namer_free(d->namer);
    textfile_free(d->textfile);
    recorder_free(d->recorder);
    reclaimer_free(d->applier.reclaimer);
    splitter_free(d->applier.splitter);
    shields_done(&d->applier.shields);
    unlinkat(d->runtime_fd, RESERVE_FILE, 0);
    undo_done(&d->undo);
    policy_free(d->policy);
    free(d->findings);
    closep(&d->notifier.fd);
    return r;
}

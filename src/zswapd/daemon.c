/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapd/daemon.h"

#include <errno.h>

#include "zswapd/knobs/other-writers.h"
#include "zswapd/knobs/restore.h"
#include "zswapd/loop/namer.h"
#include "zswapd/loop/oomd.h"
#include "zswapd/output/bookkeeper.h"
#include "zswapd/output/memory-file.h"
#include "zswapd/output/recorder.h"
#include "zswapd/output/textfile.h"
#include "zswapd/settings/settings.h"

int daemon_init(struct daemon *d) {
    d->start_usec = now_usec(CLOCK_MONOTONIC);
    d->plan.wants_cgroups = true;
    d->published_reason = REASON_COUNT;
    d->reclaim_support = host_probe_reclaim(d->host);
    d->applier.helper.fd = -1;
    sample_clear(&d->sample);
    notifier_init(&d->notifier);

    int r = claims_init(&d->applier.claims, d->host, d->keeper, d->runtime_fd);
    if (r < 0)
        return r;
    d->findings = malloc(sizeof(*d->findings));
    if (!d->findings)
        return -ENOMEM;
    d->findings->n = 0;
    return policy_new(&d->policy)                      ?:
           reclaimer_new(&d->applier.reclaimer)        ?:
           splitter_new(d->host, &d->applier.splitter) ?:
           namer_new(d->host, &d->namer) ?:
           oomd_new(&d->oomd)                          ?:
           memory_file_new(host_root_fd(d->host), policy_memory(d->policy), &d->memory_file) ?:
           bookkeeper_new(host_root_fd(d->host), !d->in_container, &d->books) ?:
           textfile_new(host_root_fd(d->host), &d->textfile);
}

int daemon_done(struct daemon *d) {
    struct claims *claims = &d->applier.claims;

    /* What someone else wrote a moment ago must stay. */
    other_writers_check_events(claims, now_usec(CLOCK_MONOTONIC));
    if (d->config)
        settings_keep_chosen_huge_pages(d);

    /* A slow write must not land after its knob has been restored. The keeper stands in meanwhile. */
    if (claims->slow)
        slow_write_result(claims->slow, USEC_PER_SEC);
    apply_await(&d->applier, 0);

    int r =
        restore_all(d->host, &claims->ledger, d->runtime_fd, d->restarting ? RESTORE_BUT_POOL : RESTORE_ALL);
    keeper_stop(d->keeper);

    apply_finish(&d->applier);
    memory_file_free(d->memory_file, keeps_memory(d) ? policy_memory(d->policy) : NULL);
    bookkeeper_free(d->books);
    oomd_free(d->oomd);
    namer_free(d->namer);
    textfile_free(d->textfile);
    recorder_free(d->recorder);
    reclaimer_free(d->applier.reclaimer);
    splitter_free(d->applier.splitter);
    claims_done(claims);
    dry_run_done(&d->dry_run);
    policy_free(d->policy);
    free(d->findings);
    closep(&d->notifier.fd);
    return r;
}

/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* The daemon's state, which the loop, the settings, the reports and the bus share. */

#include <systemd/sd-event.h>

#include "doctor/doctor.h"
#include "ledger/dry-run.h"
#include "zswapd/knobs/apply.h"
#include "zswapd/output/notify.h"
#include "zswapd/settings/overrides.h"

struct daemon {
    /* These belong to the caller. */
    const char *root; /* NULL for this machine */
    const char *config_path;
    struct host *host;
    struct keeper *keeper;
    int runtime_fd;
    bool force_dry_run, verbose, in_container;

    /* settings/settings.c */
    struct config *files, *config; /* the second has the overrides laid over the first */
    struct overrides overrides;
    struct loader *loader;
    struct config_error reload_error; /* "" unless the last reload was refused */
    bool config_checked;              /* against this kernel */

    /* loop/tick.c */
    struct policy *policy;
    struct sample sample;
    struct plan plan;
    struct dry_run dry_run;
    struct applier applier;
    struct notifier notifier;
    struct recorder *recorder;
    struct memory_file *memory_file;
    struct bookkeeper *books;
    struct oomd *oomd;
    struct namer *namer;
    bool naming;
    uint64_t reclaim_support;
    uint64_t start_usec, tick_usec, cgroups_usec, next_tick_usec;
    uint64_t samples, max_late_usec;
    bool sample_failing;

    /* bus/drain-request.c */
    struct drain_request drain;
    uint64_t drain_until_usec;

    /* output/publish.c */
    struct facts facts;
    struct findings *findings;
    uint32_t logged_findings, logged_serious;
    enum reason published_reason;
    bool published_inactive, logged_truncation;
    uint64_t diagnosis_due_usec, textfile_due_usec;
    struct textfile *textfile;

    /* loop/loop.c */
    sd_event *event;
    sd_event_source *timer;
    sd_event_source *glance_timer;
    uint64_t glance_usec,
        glance_debt_usec;      /* when the last one ended; until when its cost is being paid off */
    sd_event_source *pressure; /* NULL without a trigger */
    struct module_watch *module_watch;
    struct bus *bus;
    bool stopping, restarting, failed;
};

/* A dry run changes nothing, and a container's files do not outlast it. */
static inline bool keeps_memory(const struct daemon *d) {
    return d->config && !d->config->dry_run && !d->in_container;
}

/* Fills in all but the borrowed part, the settings and the loop. */
int daemon_init(struct daemon *daemon);

/* Puts the knobs back, and then frees what daemon_init() has made. */
int daemon_done(struct daemon *daemon);

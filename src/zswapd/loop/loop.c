/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapd/loop/loop.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/inotify.h>

#include "base/log.h"
#include "host/module.h"
#include "zswapd/bus/bus.h"
#include "zswapd/knobs/other-writers.h"
#include "zswapd/loop/tick.h"
#include "zswapd/output/publish.h"
#include "zswapd/settings/settings.h"

/* The least time between ticks that events bring on, and the most that the guard waits for one. */
#define EVENT_GAP_USEC (250 * USEC_PER_MSEC)
#define GUARD_GAP_USEC (500 * USEC_PER_MSEC)

/* Users can make cgroups without pause, so the daemon looks for new ones at most this often. */
#define HIERARCHY_GAP_USEC (2 * USEC_PER_SEC)

/* A new cgroup's manager gets this long to write its settings. */
#define SETTLE_USEC (500 * USEC_PER_MSEC)

/* A manager writes a dozen files in a row, and a small cgroup can fill its limit in about this long. */
#define GLANCE_GAP_USEC (4 * USEC_PER_MSEC)

/* Glances may take one part in this many of a CPU, and save up for a burst over this long. */
#define GLANCE_SHARE 20
#define GLANCE_SAVING_USEC (5 * USEC_PER_SEC)

#define TIMER_SLACK_USEC (10 * USEC_PER_MSEC)

/* How long "systemctl start" waits for the bus, so that zswapctl works as soon as it returns. */
#define BUS_WAIT_USEC (5 * USEC_PER_SEC)

static const int signals[] = {SIGTERM, SIGINT, SIGHUP, SIGCHLD, KEEPER_QUERY_SIGNAL, RESTART_SIGNAL};

void loop_signals(sigset_t *ret) {
    sigemptyset(ret);
    for (size_t i = 0; i < ELEMENTSOF(signals); i++)
        sigaddset(ret, signals[i]);
}

static int on_signal(_unused_ sd_event_source *source, const struct signalfd_siginfo *info, void *userdata) {
    struct daemon *d = userdata;

    if (info->ssi_signo == SIGHUP) {
        int r = loader_request(d->loader, &(uint64_t){0});
        if (r < 0)
            log_error_errno(r, "Cannot reload: %m.");
    } else if (info->ssi_signo == KEEPER_QUERY_SIGNAL) {
        keeper_expect(d->keeper, MAX(d->next_tick_usec, now_usec(CLOCK_MONOTONIC)));
    } else if (info->ssi_signo != SIGCHLD) {
        d->stopping = true;
        d->restarting = info->ssi_signo == RESTART_SIGNAL && is_service();
    } else if (!keeper_alive(d->keeper)) {
        log_error("The keeper process was killed. Stopping, since a hang could now leave writeback off.");
        d->stopping = d->failed = true;
    }
    return 0;
}

static int on_timer(_unused_ sd_event_source *source, _unused_ uint64_t time_usec, void *userdata) {
    struct daemon *d = userdata;

    tick(d, 0);
    bus_connect(d->bus);
    return 0;
}

static void on_stirring(struct daemon *d) {
    uint64_t gap_usec = d->config->interval_usec;

    tick_soon(d, d->applier.claims.guarded.n > 0 ? MIN(gap_usec, GUARD_GAP_USEC) : gap_usec);
}

static int on_pressure(_unused_ sd_event_source *source, _unused_ int fd, uint32_t events, void *userdata) {
    struct daemon *d = userdata;

    if (events & EPOLLERR) {
        log_warning("The kernel has withdrawn the pressure trigger, so pressure is noticed later.");
        return sd_event_source_set_enabled(TAKE_PTR(d->pressure), SD_EVENT_OFF);
    }
    on_stirring(d);
    return 0;
}

static int on_module(_unused_ sd_event_source *source, _unused_ int fd, _unused_ uint32_t events,
                     void *userdata) {
    struct daemon *d = userdata;

    if (module_watch_read(d->module_watch) > 0)
        on_stirring(d);
    return 0;
}

static void on_news(struct daemon *d) {
    publish_afresh(d);
    tick_soon(d, EVENT_GAP_USEC);
}

static int on_swaps(_unused_ sd_event_source *source, _unused_ int fd, _unused_ uint32_t events,
                    void *userdata) {
    on_news(userdata);
    return 0;
}

static bool take_events(int inotify_fd) {
    char discarded[4096];

    return read(inotify_fd, discarded, sizeof(discarded)) > 0;
}

static int on_parameters(_unused_ sd_event_source *source, int fd, _unused_ uint32_t events, void *userdata) {
    struct daemon *d = userdata;

    if (take_events(fd) && other_writers_check_parameters(&d->applier.claims)) {
        claims_save(&d->applier.claims);
        on_news(d);
    }
    return 0;
}

static int on_cgroups(_unused_ sd_event_source *source, _unused_ int fd, _unused_ uint32_t events,
                      void *userdata) {
    struct daemon *d = userdata;

    if (other_writers_check_events(&d->applier.claims, now_usec(CLOCK_MONOTONIC))) {
        claims_save(&d->applier.claims);
        on_news(d);
    }
    return 0;
}

static bool has_shielding_rule(const struct config *config) {
    for (size_t i = 0; i < config->n_rules; i++)
        if (config->rules[i].writeback == WRITEBACK_PROTECT || config->rules[i].writeback == WRITEBACK_NEVER)
            return true;
    return false;
}

static int on_glance(_unused_ sd_event_source *source, _unused_ uint64_t time_usec, void *userdata) {
    struct daemon *d = userdata;
    uint64_t start_usec = now_usec(CLOCK_MONOTONIC);

    tick_glance(d);
    d->glance_usec = now_usec(CLOCK_MONOTONIC);
    d->glance_debt_usec = MAX(d->glance_debt_usec, start_usec) + GLANCE_SHARE * (d->glance_usec - start_usec);
    return 0;
}

static int on_hierarchy(_unused_ sd_event_source *source, _unused_ int fd, _unused_ uint32_t events,
                        void *userdata) {
    struct daemon *d = userdata;

    sd_event_source_set_time(d->glance_timer, MAX(d->glance_usec + GLANCE_GAP_USEC,
                                                  difference(d->glance_debt_usec, GLANCE_SAVING_USEC)));
    sd_event_source_set_enabled(d->glance_timer, SD_EVENT_ONESHOT);

    /* Only a rule can want a new cgroup shielded before there is pressure. */
    if (has_shielding_rule(d->config)) {
        d->plan.wants_cgroups = true;
        tick_soon(d, MAX(HIERARCHY_GAP_USEC, now_usec(CLOCK_MONOTONIC) - d->tick_usec + SETTLE_USEC));
    }
    return 0;
}

static int on_loaded(_unused_ sd_event_source *source, _unused_ int fd, _unused_ uint32_t events,
                     void *userdata) {
    struct daemon *d = userdata;
    struct loaded loaded;

    if (!loader_take(d->loader, &loaded))
        return 0;
    if (loaded.facts_only && !loaded.with_startup)
        loaded.facts.startup = d->facts.startup;
    d->facts = loaded.facts;
    if (!loaded.facts_only) {
        settings_reload(d, &loaded);
        tick(d, SAMPLE_CGROUPS);
        bus_reloaded(d->bus, loaded.ticket);
    }
    return 0;
}

/* Takes the descriptor, or passes on the error that stands in its place. The loop owns the source. */
static int watch_owned(struct daemon *d, int fd, uint32_t events, sd_event_io_handler_t handler,
                       sd_event_source **ret) {
    _cleanup_(sd_event_source_unrefp) sd_event_source *source = NULL;
    _cleanup_close_ int owned_fd = fd;
    int r = fd < 0 ? fd : sd_event_add_io(d->event, &source, fd, events, handler, d);

    if (r < 0)
        return r;
    owned_fd = -1;
    sd_event_source_set_io_fd_own(source, true);
    r = sd_event_source_set_floating(source, true);
    if (r >= 0 && ret)
        *ret = source;
    return r;
}

static int on_resume_device(_unused_ sd_event_source *source, int fd, _unused_ uint32_t events,
                            void *userdata) {
    if (take_events(fd))
        on_news(userdata);
    return 0;
}

static int watch_path(struct daemon *d, const char *path, sd_event_io_handler_t handler) {
    _cleanup_close_ int fd = inotify_init1(IN_CLOEXEC | IN_NONBLOCK);

    if (fd < 0 || inotify_add_watch(fd, path, IN_MODIFY) < 0)
        return -errno;
    return watch_owned(d, TAKE_FD(fd), EPOLLIN, handler, NULL);
}

/* A cgroup's owner can write to its files without pause. */
static int watch_cgroups(struct daemon *d) {
    _cleanup_(sd_event_source_unrefp) sd_event_source *source = NULL;
    int r = sd_event_add_io(d->event, &source, d->applier.claims.inotify_fd, EPOLLIN, on_cgroups, d);

    if (r >= 0)
        r = sd_event_source_set_ratelimit(source, EVENT_GAP_USEC, 8);
    return r < 0 ? r : sd_event_source_set_floating(source, true);
}

static int watch_module(struct daemon *d) {
    int r = module_watch_new(&d->module_watch);

    return r < 0 ? r
                 : sd_event_add_io(d->event, NULL, module_watch_fd(d->module_watch), EPOLLIN, on_module, d);
}

static void note_unwatched(int r, const char *what) {
    if (r < 0)
        log_full(LOG_NOTICE, r, NULL, "Cannot watch %s: %m. Changes are noticed at the next sample.", what);
}

/* Each of these only brings a tick forward, so the daemon can do without it. */
static void add_optional_sources(struct daemon *d) {
    int swaps_fd = open("/proc/swaps", O_RDONLY | O_CLOEXEC);

    note_unwatched(watch_owned(d, swaps_fd < 0 ? -errno : swaps_fd, EPOLLPRI, on_swaps, NULL), "/proc/swaps");
    note_unwatched(watch_path(d, "/sys/module/zswap/parameters", on_parameters), "zswap's parameters");
    watch_path(d, "/sys/power/resume", on_resume_device); /* many kernels have none */
    note_unwatched(watch_cgroups(d), "cgroups");
    note_unwatched(watch_module(d), "for zswapmon");

    int r = watch_owned(d, host_open_pressure_trigger(d->host), EPOLLPRI, on_pressure, &d->pressure);
    if (r != -ENOENT && r != -EOPNOTSUPP) /* the doctor reports a kernel without PSI */
        note_unwatched(r, "memory pressure");
}

static int add_sources(struct daemon *d) {
    int r = sd_event_new(&d->event);

    for (size_t i = 0; i < ELEMENTSOF(signals) && r >= 0; i++)
        r = sd_event_add_signal(d->event, NULL, signals[i], on_signal, d);
    if (r >= 0)
        r = sd_event_add_time(d->event, &d->timer, CLOCK_MONOTONIC, UINT64_MAX, TIMER_SLACK_USEC, on_timer,
                              d);
    if (r >= 0)
        r = sd_event_source_set_priority(d->timer, SD_EVENT_PRIORITY_IMPORTANT);
    if (r >= 0)
        r = sd_event_add_time(d->event, &d->glance_timer, CLOCK_MONOTONIC, UINT64_MAX, USEC_PER_MSEC,
                              on_glance, d);
    if (r >= 0)
        r = sd_event_add_io(d->event, NULL, loader_fd(d->loader), EPOLLIN, on_loaded, d);
    if (r < 0)
        return r;
    add_optional_sources(d);
    return bus_new(d, &d->bus);
}

static int serve(struct daemon *d) {
    int r = 0;

    tick(d, 0);

    /* The first sample makes this descriptor, and later ones read it. Each watch fires once between them. */
    if (host_cgroups_fd(d->host) >= 0)
        note_unwatched(
            sd_event_add_io(d->event, NULL, host_cgroups_fd(d->host), EPOLLIN | EPOLLET, on_hierarchy, d),
            "for new cgroups");

    uint64_t ready_usec = now_usec(CLOCK_MONOTONIC) + BUS_WAIT_USEC;
    while (r >= 0 && !d->stopping && bus_starting(d->bus) && now_usec(CLOCK_MONOTONIC) < ready_usec)
        r = sd_event_run(d->event, EVENT_GAP_USEC);
    while (notify(&d->notifier, "READY=1") == -EAGAIN && r >= 0 && !d->stopping)
        r = sd_event_run(d->event, EVENT_GAP_USEC);

    while (r >= 0 && !d->stopping)
        r = sd_event_run(d->event, UINT64_MAX);
    notify(&d->notifier, "STOPPING=1\nSTATUS=");
    return r;
}

int loop_run(struct daemon *d) {
    int r = add_sources(d);

    if (r >= 0)
        r = serve(d);

    bus_free(TAKE_PTR(d->bus));
    d->pressure = NULL;
    sd_event_source_unref(TAKE_PTR(d->timer));
    sd_event_source_unref(TAKE_PTR(d->glance_timer));
    sd_event_unref(TAKE_PTR(d->event));
    module_watch_freep(&d->module_watch);
    if (r < 0)
        return log_error_errno(r, "The event loop failed: %m.");
    return d->failed ? -ECHILD : 0;
}

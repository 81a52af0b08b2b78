/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapd-rig.h"

#include <criterion/criterion.h>
#include <pthread.h>

#include "base/log.h"
#include "zswapd/knobs/restore.h"
#include "zswapd/loop/tick.h"
#include "zswapd/settings/settings.h"

struct rig rig;
static pthread_mutex_t log_lock = PTHREAD_MUTEX_INITIALIZER;

static void keep_line(_unused_ int level, const char *message, _unused_ const char *const *fields) {
    pthread_mutex_lock(&log_lock);
    size_t used = strlen(rig.log);
    snprintf(rig.log + used, sizeof(rig.log) - used, "%s\n", message);
    pthread_mutex_unlock(&log_lock);
}

size_t rig_logged(const char *text) {
    size_t n = 0;

    pthread_mutex_lock(&log_lock);
    for (const char *at = rig.log; (at = strstr(at, text)); at++)
        n++;
    pthread_mutex_unlock(&log_lock);
    return n;
}

void rig_init(void) {
    rig.tree = tree_new_machine();
    tree_write(rig.tree, "run/utmp", "%s", "");
    cr_assert_eq(runtime_open(rig.tree->fd, 0, &rig.runtime), 0);
    log_set_sink(keep_line);
}

void rig_done(void) {
    if (rig.daemon.host)
        rig_stop();
    runtime_close(&rig.runtime);
    tree_free(rig.tree);
}

struct ledger *rig_ledger(void) {
    return &rig.daemon.applier.claims.ledger;
}

void rig_start(const char *config) {
    struct daemon *d = &rig.daemon;

    tree_write(rig.tree, "etc/zswapd.conf", "%s", config);
    *d = (struct daemon){.root = rig.tree->path, .keeper = &rig.keeper, .runtime_fd = rig.runtime.dir_fd};
    cr_assert_eq(host_new(d->root, &d->host), 0);
    cr_assert_eq(keeper_start(-1, -1, NULL, NULL, &rig.keeper), 0);
    cr_assert_eq(daemon_init(d), 0);
    restore_leftovers(d->host, rig_ledger(), d->runtime_fd, RESTORE_BUT_POOL);
    cr_assert_eq(settings_init(d), 0, "%s", rig.log);
    tick(d, SAMPLE_CGROUPS);
}

void rig_reload(const char *config) {
    struct loaded loaded = {0};

    tree_write(rig.tree, "etc/zswapd.conf", "%s", config);
    loader_load(rig.daemon.loader, &loaded);
    settings_reload(&rig.daemon, &loaded);
    tick(&rig.daemon, SAMPLE_CGROUPS);
}

int rig_stop(void) {
    int r = daemon_done(&rig.daemon);

    settings_done(&rig.daemon);
    host_free(TAKE_PTR(rig.daemon.host));
    return r;
}

void rig_crash(void) {
    for (size_t i = 0; i < rig_ledger()->n; i++)
        rig_ledger()->records[i].owner = OWNER_NOBODY;
    rig_ledger()->dirty = false;
    rig_stop();
}

int rig_restore(void) {
    _cleanup_(ledger_done) struct ledger ledger = {0};
    _cleanup_(host_freep) struct host *host = NULL;

    cr_assert_eq(host_new(rig.tree->path, &host), 0);
    cr_assert_eq(ledger_init(&ledger), 0);
    return restore_leftovers(host, &ledger, rig.runtime.dir_fd, RESTORE_ALL);
}

const char *rig_parameter(const char *name) {
    char path[128];

    snprintf(path, sizeof(path), PARAMETERS "%s", name);
    return tree_read(rig.tree, path);
}

const char *rig_writeback(const char *cgroup) {
    return tree_read(rig.tree, tree_cgroup_file(cgroup, WRITEBACK_FILE));
}

bool rig_has_file(const char *path) {
    return faccessat(rig.tree->fd, path, F_OK, 0) == 0;
}

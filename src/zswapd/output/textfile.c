/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapd/output/textfile.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <sys/stat.h>

#include "base/bus-names.h"
#include "base/escape.h"
#include "base/file.h"
#include "base/log.h"
#include "base/units.h"
#include "zswapd/support/worker.h"

/* A link to the file, by which it is found after a crash. */
#define POINTER RUNTIME_DIR "/textfile"

/* Where Debian and Ubuntu, and the exporter's own examples, have it look. */
static const char *const auto_folders[] = {
    "/var/lib/prometheus/node-exporter",
    "/var/lib/node_exporter/textfile_collector",
};

struct textfile {
    struct worker *worker;
    int root_fd;
    char *setting, *text; /* the update under way */
    char *path;           /* of the last attempt, or NULL */
    bool failing;
};

static char *choose_path(const struct textfile *t) {
    char *path;

    if (t->setting[0] == '/')
        return strdup(t->setting);
    for (size_t i = 0; i < ELEMENTSOF(auto_folders) && streq(t->setting, "auto"); i++)
        if (faccessat(t->root_fd, auto_folders[i] + 1, F_OK, 0) == 0)
            return asprintf(&path, "%s/zswapd.prom", auto_folders[i]) < 0 ? NULL : path;
    return NULL;
}

static const char *below_root(const char *path) {
    return path + strspn(path, "/");
}

/* The setting may name a device, such as /dev/null. */
static void remove_file(int root_fd, const char *path) {
    struct stat st;

    if (fstatat(root_fd, below_root(path), &st, AT_SYMLINK_NOFOLLOW) == 0 && S_ISREG(st.st_mode))
        unlinkat(root_fd, below_root(path), 0);
}

void textfile_remove_leftover(int root_fd) {
    char path[PATH_MAX] = "";

    if (readlinkat(root_fd, below_root(POINTER), path, sizeof(path) - 1) < 0)
        return;
    remove_file(root_fd, path);
    unlinkat(root_fd, below_root(POINTER), 0);
}

static void move_to(struct textfile *t, char *path) {
    _cleanup_free_ char *old = TAKE(t->path, path);

    if (streq(old ?: "", path ?: ""))
        return;
    if (old)
        remove_file(t->root_fd, old);
    textfile_remove_leftover(t->root_fd);
    if (path && symlinkat(path, t->root_fd, below_root(POINTER)) < 0)
        log_full(LOG_DEBUG, errno, NULL, "Cannot make " POINTER ": %m.");
    t->failing = false;
}

static void write_file(void *userdata) {
    struct textfile *t = userdata;
    _cleanup_free_ char *text = TAKE_PTR(t->text);
    char name[512];

    move_to(t, text ? choose_path(t) : NULL);
    if (!text || !t->path)
        return;

    int r = write_atomic_at(t->root_fd, below_root(t->path), text, strlen(text), 0644);
    if (r < 0) /* Figures that have stopped would pass for fresh ones. */
        remove_file(t->root_fd, t->path);
    if (TAKE(t->failing, r < 0) || r == 0)
        return;
    escape_into(name, sizeof(name), t->path);
    log_warning_errno(
        r, "Cannot write the metrics to %s: %m. Mend that folder, or set \"textfile\" to another.", name);
}

int textfile_new(int root_fd, struct textfile **ret) {
    _cleanup_free_ struct textfile *t = calloc(1, sizeof(*t));
    int r = t ? worker_new("zswap-textfile", write_file, t, &t->worker) : -ENOMEM;

    if (r < 0)
        return r;
    t->root_fd = root_fd;
    *ret = TAKE_PTR(t);
    return 0;
}

bool textfile_busy(struct textfile *t) {
    return worker_busy(t->worker);
}

void textfile_update(struct textfile *t, const char *setting, char *text) {
    char *copy = textfile_busy(t) ? NULL : strdup(setting);

    if (!copy) {
        free(text);
        return;
    }
    free(TAKE(t->setting, copy));
    free(TAKE(t->text, text));
    if (t->text || t->path)
        worker_kick(t->worker);
}

void textfile_free(struct textfile *t) {
    if (!t || !worker_wait(t->worker, 2 * USEC_PER_SEC))
        return;
    textfile_update(t, "none", NULL);
    if (!worker_free(t->worker, 2 * USEC_PER_SEC))
        return;
    free(t->setting);
    free(t->path);
    free(t);
}

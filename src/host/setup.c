/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Finds requests for zswap's parameters, in the places where guides have people put them. */

#include "host/setup.h"

#include <fcntl.h>
#include <limits.h>

#include "base/file.h"
#include "host/directory.h"
#include "host/internal.h"

#define PLAIN "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-"
#define PARAMETERS "zswap/parameters"

static const struct place {
    const char *path, *suffix; /* a folder has the ending of the files that count */
    enum request_kind kind;
} places[] = {
    {"etc/default/grub", NULL, REQUEST_NEXT_BOOT},
    {"etc/default/grub.d", ".cfg", REQUEST_NEXT_BOOT},
    {"etc/kernel/cmdline", NULL, REQUEST_NEXT_BOOT},
    {"etc/cmdline.d", ".conf", REQUEST_NEXT_BOOT},
    {"boot/firmware/cmdline.txt", NULL, REQUEST_NEXT_BOOT},
    {"boot/cmdline.txt", NULL, REQUEST_NEXT_BOOT},
    {"boot/armbianEnv.txt", NULL, REQUEST_NEXT_BOOT},
    {"etc/tmpfiles.d", ".conf", REQUEST_SCRIPT},
    {"etc/sysfs.conf", NULL, REQUEST_SCRIPT},
    {"etc/sysfs.d", ".conf", REQUEST_SCRIPT},
    {"etc/udev/rules.d", ".rules", REQUEST_SCRIPT},
    {"etc/rc.local", NULL, REQUEST_SCRIPT},
    {"etc/rc.d/rc.local", NULL, REQUEST_SCRIPT},
    {"etc/systemd/system", ".service", REQUEST_SCRIPT},
    {"etc/modprobe.d", ".conf", REQUEST_MODPROBE},
    {"etc/sysctl.conf", NULL, REQUEST_SYSCTL},
    {"etc/sysctl.d", ".conf", REQUEST_SYSCTL},
};

struct search {
    int root_fd;
    struct setup *setup;
    enum request_kind kind;
};

static void read_file_lines(int root_fd, const char *path, line_visitor_t *visit, void *context) {
    _cleanup_close_ int fd = openat(root_fd, path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    _cleanup_fclose_ FILE *file = fd < 0 ? NULL : fdopen(fd, "r");
    char line[2048];

    if (file)
        fd = -1;
    for (unsigned n = 0; file && n < 10000 && fgets(line, sizeof(line), file); n++) {
        char *start = line + strspn(line, " \t");

        start[strcspn(start, "#")] = '\0';
        if (!strchr(";\n", *start))
            visit(path, start, context);
    }
}

void setup_read_lines(int root_fd, const char *path, const char *suffix, line_visitor_t *visit,
                      void *context) {
    _cleanup_close_ int fd = suffix ? openat(root_fd, path, O_RDONLY | O_DIRECTORY | O_CLOEXEC) : -1;
    struct directory directory = {.fd = fd};
    char file[PLACE_SIZE + NAME_MAX];

    if (!suffix)
        read_file_lines(root_fd, path, visit, context);
    for (const struct dirent64 *entry; fd >= 0 && (entry = directory_next(&directory));) {
        const char *ending = strrchr(entry->d_name, '.');

        snprintf(file, sizeof(file), "%s/%s", path, entry->d_name);
        if (ending && streq(ending, suffix))
            read_file_lines(root_fd, file, visit, context);
    }
}

/* Returns what follows the word; NULL if there is none, or it is too long. */
static const char *take_word(const char *text, char *ret, size_t size) {
    size_t n = strspn(text, PLAIN);

    if (n == 0 || n >= size)
        return NULL;
    *(char *)mempcpy(ret, text, n) = '\0';
    return text + n;
}

/* A later line of one place replaces an earlier one. */
static void add_request(const struct search *search, const char *path, struct setting_request *request) {
    struct setup *setup = search->setup;
    char file[128];
    size_t i = 0;

    for (char *dash; (dash = strchr(request->key, '-'));)
        *dash = '_';
    request->kind = search->kind;
    snprintf(request->place, sizeof(request->place), "%s%s", *path ? "/" : "", path);
    snprintf(file, sizeof(file), "sys/module/" PARAMETERS "/%s", request->key);
    if (read_file_at(search->root_fd, file, request->live, sizeof(request->live)) < 0)
        request->live[0] = '\0';
    request->live[strcspn(request->live, "\n")] = '\0';

    for (const struct setting_request *old = setup->requests; i < setup->n_requests; i++, old++) {
        if (streq(old->key, request->key) && streq(old->place, request->place))
            break;
        if (streq(old->key, request->key) && streq(old->value, request->value) && old->kind == REQUEST_BOOTED)
            return;
    }
    if (i < REQUESTS_MAX)
        setup->requests[i] = *request;
    setup->n_requests = MAX(setup->n_requests, MIN(i + 1, REQUESTS_MAX));
}

/* "KEY=VALUE", or as sysfs.conf, tmpfiles.d and udev have it: "KEY = VALUE", "KEY - - - - VALUE",
 * KEY}="VALUE". */
static void take_setting(const struct search *search, const char *path, const char *text) {
    struct setting_request request = {.value = "1"};
    const char *rest = take_word(text, request.key, sizeof(request.key));

    if (!rest)
        return;
    if (search->kind == REQUEST_SCRIPT || search->kind == REQUEST_SYSCTL)
        rest += strspn(rest, " \t-}");
    else if (*rest != '=' && !streq(request.key, "enabled"))
        return;
    if ((*rest != '=' && search->kind < REQUEST_SCRIPT) ||
        take_word(rest + strspn(rest, "= \t\""), request.value, sizeof(request.value)))
        add_request(search, path, &request);
}

/* "echo VALUE >/sys/.../KEY", or through tee. Returns false if no echo comes before the path. */
static bool take_echo(const struct search *search, const char *path, const char *line, const char *key) {
    struct setting_request request = {0};
    const char *value = NULL;

    for (const char *at = line; (at = strstr(at, "echo ")) && at < key; at++)
        value = at + strlen("echo ");
    if (!value)
        return false;
    value = startswith(value, "-n ") ?: value;
    if (take_word(key, request.key, sizeof(request.key)) &&
        take_word(value + strspn(value, " '\""), request.value, sizeof(request.value)))
        add_request(search, path, &request);
    return true;
}

static void search_line(const char *path, const char *line, void *context) {
    const struct search *search = context;
    const char *mark = search->kind == REQUEST_SCRIPT     ? PARAMETERS "/"
                       : search->kind == REQUEST_MODPROBE ? " "
                                                          : "zswap.";

    if (search->kind == REQUEST_SCRIPT && strstr(line, "transparent_hugepage/enabled"))
        search->setup->huge_pages_chosen = true;
    if (strstr(line, "vm.swappiness") || strstr(line, "vm/swappiness"))
        search->setup->swappiness_chosen = true;
    if (search->kind == REQUEST_MODPROBE && !(startswith(line, "options") && text_has_word(line, "zswap")))
        return;
    for (const char *at = line; (at = strstr(at, mark));) {
        at += strlen(mark);
        if (search->kind != REQUEST_SCRIPT || !take_echo(search, path, line, at))
            take_setting(search, path, startswith(at, "parameters.") ?: at);
    }
}

static void search_command_line(const struct search *search) {
    char line[8192], argument[128];
    const char *cursor = line, *setting;

    if (read_file_at(search->root_fd, "proc/cmdline", line, sizeof(line)) < 0)
        return;
    while (cmdline_next_argument(&cursor, argument, sizeof(argument)) && !streq(argument, "--"))
        if ((setting = startswith(argument, "zswap.")))
            take_setting(search, "", setting);
        else if (startswith(argument, "transparent_hugepage="))
            search->setup->huge_pages_chosen = true;
}

static void search_kernel_config(_unused_ const char *path, const char *line, void *context) {
    struct setup *setup = context;

    if (startswith(line, "CONFIG_TRANSPARENT_HUGEPAGE_MADVISE=y") ||
        startswith(line, "CONFIG_TRANSPARENT_HUGEPAGE_NEVER=y"))
        setup->huge_pages_chosen = true;
}

/* Only its configuration says which mode of huge pages the kernel started with. */
static void read_kernel_config(int root_fd, struct setup *setup) {
    char release[80], path[128];

    if (read_file_at(root_fd, "proc/sys/kernel/osrelease", release, sizeof(release)) < 0)
        return;
    snprintf(path, sizeof(path), "boot/config-%.*s", (int)strcspn(release, "\n"), release);
    read_file_lines(root_fd, path, search_kernel_config, setup);
}

void setup_read(int root_fd, struct setup *ret) {
    *ret = (struct setup){0};
    search_command_line(&(struct search){root_fd, ret, REQUEST_BOOTED});
    for (const struct place *place = places; place < places + ELEMENTSOF(places); place++)
        setup_read_lines(root_fd, place->path, place->suffix, search_line,
                         &(struct search){root_fd, ret, place->kind});
    read_kernel_config(root_fd, ret);
    setup_read_swaps(root_fd, ret);
}

bool setup_chooses(const struct setup *setup, enum knob knob) {
    for (const struct setting_request *r = setup->requests; r < setup->requests + setup->n_requests; r++)
        if (r->kind <= REQUEST_SCRIPT && streq(r->key, knob_name(knob)))
            return true;
    return false;
}

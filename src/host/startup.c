/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Finds requests for zswap's parameters, in the places where guides have people put them. */

#include "host/startup.h"

#include <limits.h>

#include "base/file.h"
#include "host/internal.h"

#define PARAMETERS "zswap/parameters"

static const struct source {
    const char *path, *suffix; /* a folder has the ending of the files that count */
    enum request_kind kind;
} sources[] = {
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
    struct startup *startup;
    enum request_kind kind;
    const char *variable; /* of GRUB's, that the line sets */
    bool is_skipping;     /* the last line was passed over, and goes on in this one */
};

static const char *const grub_variables[] = {"GRUB_CMDLINE_LINUX_DEFAULT", "GRUB_CMDLINE_LINUX"};

/* A unit runs at boot if one of these wants it. Others run before sleep, on a timer, or never. */
static const char *const boot_targets[] = {"multi-user", "graphical", "default", "basic",
                                           "sysinit",    "local-fs",  "swap"};

/* Returns what follows the word; NULL if there is none, or it is too long. */
static const char *take_word(const char *text, char *ret, size_t size) {
    size_t n = strspn(text, PLAIN_CHARACTERS);

    if (n == 0 || n >= size)
        return NULL;
    *(char *)mempcpy(ret, text, n) = '\0';
    return text + n;
}

/* A later line of one place replaces an earlier one. */
static void add_request(const struct search *search, const struct line *line,
                        struct setting_request *request) {
    struct startup *startup = search->startup;
    char file[128];
    size_t i = 0;

    for (char *dash; (dash = strchr(request->key, '-'));)
        *dash = '_';
    request->kind = search->kind;
    request->place = place_of(line);
    request->variable = search->variable;
    snprintf(file, sizeof(file), "sys/module/" PARAMETERS "/%s", request->key);
    if (read_file_at(search->root_fd, file, request->live, sizeof(request->live)) < 0)
        request->live[0] = '\0';
    request->live[strcspn(request->live, "\n")] = '\0';

    for (const struct setting_request *old = startup->requests; i < startup->n_requests; i++, old++) {
        if (streq(old->key, request->key) && streq(old->place.path, request->place.path))
            break;
        if (streq(old->key, request->key) && streq(old->value, request->value) && old->kind == REQUEST_BOOTED)
            return;
    }
    if (i < REQUESTS_MAX)
        startup->requests[i] = *request;
    startup->n_requests = MAX(startup->n_requests, MIN(i + 1, REQUESTS_MAX));
}

/* "KEY=VALUE", or as sysfs.conf, tmpfiles.d and udev have it: "KEY = VALUE", "KEY - - - - VALUE",
 * KEY}="VALUE". */
static void take_setting(const struct search *search, const struct line *line, const char *text) {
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
        add_request(search, line, &request);
}

/* "echo VALUE >/sys/.../KEY", or through tee. Returns false if no echo comes before the path. */
static bool take_echo(const struct search *search, const struct line *line, const char *key) {
    struct setting_request request = {0};
    const char *value = NULL;

    for (const char *at = line->text; (at = strstr(at, "echo ")) && at < key; at++)
        value = at + strlen("echo ");
    if (!value)
        return false;
    value = startswith(value, "-n ") ?: value;
    if (take_word(key, request.key, sizeof(request.key)) &&
        take_word(value + strspn(value, " '\""), request.value, sizeof(request.value)))
        add_request(search, line, &request);
    return true;
}

/* GRUB reads its files as one script, so a line that does not keep a variable's value drops its requests. */
static void follow_grub_variable(struct search *search, const struct line *line) {
    const char *text = startswith(line->text, "export ") ?: line->text;
    struct startup *startup = search->startup;

    search->variable = NULL;
    for (size_t i = 0; i < ELEMENTSOF(grub_variables); i++) {
        const char *value = startswith(text, grub_variables[i]);

        if (!value || *value != '=')
            continue;
        search->variable = grub_variables[i];
        for (struct setting_request *r = startup->requests; r < startup->requests + startup->n_requests; r++)
            if (r->variable == search->variable && !r->replaced_by.line && !strstr(value, r->variable))
                r->replaced_by = place_of(line);
    }
}

static bool is_wanted_at_boot(int root_fd, const char *unit) {
    char link[PATH_MAX];

    for (size_t i = 0; i < ELEMENTSOF(boot_targets); i++) {
        snprintf(link, sizeof(link), "etc/systemd/system/%s.target.wants/%s", boot_targets[i], unit);
        if (exists_at(root_fd, link))
            return true;
    }
    return false;
}

/* Of a unit, only the lines that start it count. */
static bool runs_at_boot(struct search *search, const struct line *line) {
    bool skipped = search->is_skipping || startswith(line->text, "ExecStop") ||
                   startswith(line->text, "ExecReload") || startswith(line->text, "Description");

    search->is_skipping = skipped && endswith(line->text, "\\");
    if (!endswith(line->path, ".service"))
        return !strstr(line->text, "ACTION==\"remove\"");
    return !skipped && strstr(line->text, "/sys/") &&
           is_wanted_at_boot(search->root_fd, basename(line->path));
}

static void search_line(const struct line *line, void *context) {
    struct search *search = context;
    const char *text = line->text, *mark = search->kind == REQUEST_SCRIPT     ? PARAMETERS "/"
                                           : search->kind == REQUEST_MODPROBE ? " "
                                                                              : "zswap.";

    if (strstr(text, "vm.swappiness") || strstr(text, "vm/swappiness"))
        search->startup->swappiness_chosen = true;
    if (search->kind == REQUEST_SCRIPT && strstr(text, "transparent_hugepage/enabled"))
        search->startup->huge_pages_chosen = true;
    if (search->kind == REQUEST_NEXT_BOOT)
        follow_grub_variable(search, line);
    if (search->kind == REQUEST_SCRIPT && !runs_at_boot(search, line))
        return;
    if (search->kind == REQUEST_MODPROBE && !(startswith(text, "options") && text_has_word(text, "zswap")))
        return;
    for (const char *at = text; (at = strstr(at, mark));) {
        at += strlen(mark);
        if (search->kind != REQUEST_SCRIPT || !take_echo(search, line, at))
            take_setting(search, line, startswith(at, "parameters.") ?: at);
    }
}

static void search_command_line(const struct search *search) {
    char line[8192], argument[128];
    const char *cursor = line, *setting;

    if (read_file_at(search->root_fd, "proc/cmdline", line, sizeof(line)) < 0)
        return;
    while (cmdline_next_argument(&cursor, argument, sizeof(argument)) && !streq(argument, "--"))
        if ((setting = startswith(argument, "zswap.")))
            take_setting(search, &(struct line){.path = ""}, setting);
        else if (startswith(argument, "transparent_hugepage="))
            search->startup->huge_pages_chosen = true;
}

static void search_kernel_config(const struct line *line, void *context) {
    struct startup *startup = context;

    if (startswith(line->text, "CONFIG_TRANSPARENT_HUGEPAGE_MADVISE=y") ||
        startswith(line->text, "CONFIG_TRANSPARENT_HUGEPAGE_NEVER=y"))
        startup->huge_pages_chosen = true;
}

void startup_read(int root_fd, struct startup *ret) {
    char path[PATH_MAX];

    *ret = (struct startup){0};
    search_command_line(&(struct search){.root_fd = root_fd, .startup = ret, .kind = REQUEST_BOOTED});
    for (const struct source *source = sources; source < sources + ELEMENTSOF(sources); source++)
        lines_read(root_fd, source->path, source->suffix, search_line,
                   &(struct search){.root_fd = root_fd, .startup = ret, .kind = source->kind});
    /* Only its configuration says which mode of huge pages the kernel started with. */
    snprintf(path, sizeof(path), "boot/config-%s", kernel_release(root_fd).text);
    lines_read(root_fd, path, NULL, search_kernel_config, ret);
    startup_read_swaps(root_fd, ret);
    kind_read(root_fd, &ret->kind);
}

bool request_disables(const struct setting_request *request) {
    return streq(request->key, knob_name(KNOB_ENABLED)) &&
           (strchr("0nNfF", request->value[0]) || strcasecmp(request->value, "off") == 0);
}

bool startup_chooses(const struct startup *startup, enum knob knob) {
    for (const struct setting_request *r = startup->requests; r < startup->requests + startup->n_requests;
         r++)
        if (r->kind <= REQUEST_SCRIPT && streq(r->key, knob_name(knob)))
            return true;
    return false;
}

/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Finds what puts swap on zram at boot. Each distribution has a service of its own for that, so this goes by
 * what a unit and its script do, and not by a list of names.
 */

#include <fcntl.h>
#include <limits.h>
#include <sys/stat.h>

#include "base/file.h"
#include "host/directory.h"
#include "setup/site.h"

#define GENERATOR_DIR "run/systemd/generator"

/* In the order in which systemd looks for a unit. */
static const char *const unit_dirs[] = {
    "etc/systemd/system",           "run/systemd/system",     GENERATOR_DIR,
    "usr/local/lib/systemd/system", "usr/lib/systemd/system", "lib/systemd/system",
    "run/systemd/generator.late"};

/* These run at boot too, and setup cannot take one line out of them. */
static const char *const script_files[][2] = {
    {"etc/rc.local", NULL},         {"etc/rc.d/rc.local", NULL},
    {"etc/crontab", NULL},          {"etc/cron.d", ""},
    {"var/spool/cron/root", NULL},  {"var/spool/cron/crontabs/root", NULL},
    {"etc/udev/rules.d", ".rules"}, {"usr/lib/udev/rules.d", ".rules"},
};

/* What the lines of one unit or file do, with those of the scripts that they run. */
struct doings {
    int root_fd;
    struct place zram; /* the first line that names it */
    bool sets_up, swaps, formats;
    bool is_named_for_it; /* the unit, or a script of its */
    bool is_in_command;   /* the last line goes on in the next */
};

static bool is_named_for_it(const char *path) {
    return strstr(basename(path), "zram") || strstr(basename(path), "swap");
}

static void note_script_line(const struct line *line, void *context) {
    struct doings *doings = context;
    const char *text = line->text, *swapon = strstr(text, "swapon");

    if (!doings->zram.line && strstr(text, "zram"))
        doings->zram = place_of(line);
    /* A script that moves a machine off zram names it too, and may turn other swap on. */
    doings->sets_up |=
        strstr(text, "disksize") || strstr(text, "zramctl") || (swapon && strstr(swapon, "zram"));
    doings->swaps |= swapon != NULL;
    doings->formats |= strstr(text, "mkfs") != NULL;
}

static bool makes_zram_swap(const struct doings *doings) {
    return doings->zram.line && doings->sets_up && doings->swaps;
}

/* A command may also name a pipe or a file of the kernel's, and reading those can take something away. */
static bool is_script(int root_fd, const char *path) {
    struct stat st;

    if (startswith(path, "sys/") || startswith(path, "proc/") || fstatat(root_fd, path, &st, 0) < 0 ||
        !S_ISREG(st.st_mode))
        return false;

    _cleanup_close_ int fd = openat(root_fd, path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
    char start[2];
    return fd >= 0 && read(fd, start, sizeof(start)) == sizeof(start) &&
           memcmp(start, "#!", sizeof(start)) == 0;
}

static void note_command(const struct line *line, struct doings *doings) {
    char path[PATH_MAX];

    note_script_line(line, doings);
    for (const char *at = line->text; (at = strchr(at, '/'));) {
        size_t length = strspn(at, PLAIN_CHARACTERS "./");

        snprintf(path, sizeof(path), "%.*s", (int)length - 1, at + 1);
        at += length;
        if (!is_script(doings->root_fd, path))
            continue;
        doings->is_named_for_it |= is_named_for_it(path);
        lines_read(doings->root_fd, path, NULL, note_script_line, doings);
    }
}

static void note_unit_line(const struct line *line, void *context) {
    struct doings *doings = context;
    bool is_command = doings->is_in_command || startswith(line->text, "ExecStart");

    doings->is_in_command = is_command && endswith(line->text, "\\");
    if (is_command)
        note_command(line, doings);
}

static void add_maker(struct zram_makers *makers, enum step_kind kind, const char *subject) {
    for (size_t i = 0; i < makers->n; i++)
        if (streq(makers->steps[i].subject, subject))
            return;
    if (makers->n == MAKERS_MAX)
        return;
    makers->steps[makers->n] = (struct setup_step){.kind = kind};
    snprintf(makers->steps[makers->n++].subject, sizeof(makers->steps[0].subject), "%.255s", subject);
}

static struct doings read_unit(int root_fd, const char *unit) {
    struct doings doings = {.root_fd = root_fd, .is_named_for_it = is_named_for_it(unit)};
    int length = (int)strcspn(unit, "@");

    for (int is_template = 0; is_template <= (unit[length] == '@'); is_template++)
        for (size_t i = 0; i < ELEMENTSOF(unit_dirs); i++) {
            struct sentence path = is_template ? sentence("%s/%.*s@.service", unit_dirs[i], length, unit)
                                               : sentence("%s/%s", unit_dirs[i], unit);

            if (!exists_at(root_fd, path.text))
                continue;
            lines_read(root_fd, path.text, NULL, note_unit_line, &doings);
            return doings;
        }
    return doings;
}

static void examine_service(struct site *site, const char *unit) {
    if (!endswith(unit, ".service") || startswith(unit, "systemd-zram-setup@"))
        return;

    struct doings doings = read_unit(site->root_fd, unit);
    /* Armbian's service also keeps /var/log on zram. */
    bool does_more = doings.formats && lines_have(site->root_fd, "proc/self/mounts", "/dev/zram");

    if (!makes_zram_swap(&doings))
        return;
    if (doings.is_named_for_it && !does_more)
        add_maker(&site->zram, STEP_ZRAM_UNIT, unit);
    else
        site->zram.elsewhere = doings.zram;
}

typedef void entry_visitor_t(struct site *site, const char *folder, const char *name);

static void visit_entries(struct site *site, const char *folder, entry_visitor_t *visit) {
    _cleanup_close_ int fd = openat(site->root_fd, folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    struct directory directory = {.fd = fd};

    for (const struct dirent64 *entry; fd >= 0 && (entry = directory_next(&directory));)
        visit(site, folder, entry->d_name);
}

/* systemd keeps a link "invocation:UNIT" for each unit that is active, whatever has started it. */
static void visit_unit(struct site *site, _unused_ const char *folder, const char *name) {
    examine_service(site, startswith(name, "invocation:") ?: name);
}

static void visit_unit_dir_entry(struct site *site, const char *folder, const char *name) {
    struct sentence path = sentence("%s/%s", folder, name);

    if (endswith(name, ".wants") || endswith(name, ".requires"))
        visit_entries(site, path.text, visit_unit);
    else if (streq(folder, GENERATOR_DIR) && startswith(name, "dev-zram") && endswith(name, ".swap") &&
             lines_have(site->root_fd, path.text, "systemd-zram-setup@"))
        add_maker(&site->zram, STEP_ZRAM_GENERATOR,
                  sentence("%.*s", (int)strcspn(name + 4, "."), name + 4).text);
}

static void note_file_line(const struct line *line, void *context) {
    note_command(line, context);
}

void site_read_zram(struct site *site) {
    const struct startup *startup = &site->facts->startup;

    for (size_t i = 0; i < ELEMENTSOF(unit_dirs); i++)
        visit_entries(site, unit_dirs[i], visit_unit_dir_entry);
    visit_entries(site, "run/systemd/units", visit_unit);
    for (size_t i = 0; i < startup->n_swaps; i++)
        if (listed_swap_is_zram(&startup->swaps[i]))
            add_maker(&site->zram, STEP_ZRAM_UNIT, swap_unit_name(startup->swaps[i].path).text);
    for (size_t i = 0; i < ELEMENTSOF(script_files); i++) {
        struct doings doings = {.root_fd = site->root_fd};

        lines_read(site->root_fd, script_files[i][0], script_files[i][1], note_file_line, &doings);
        if (makes_zram_swap(&doings))
            site->zram.elsewhere = doings.zram;
    }
}

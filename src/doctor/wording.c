/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Builds messages and fixes. A fix is pasted into a root shell, and any user can name a cgroup. */

#include <ctype.h>
#include <stdarg.h>

#include "base/escape.h"
#include "config/key.h"
#include "doctor/check.h"

void say(struct finding *f, const char *format, ...) {
    size_t n = strlen(f->message);
    va_list args;

    va_start(args, format);
    vsnprintf(f->message + n, sizeof(f->message) - n, format, args);
    va_end(args);
}

void fix(struct finding *f, const char *format, ...) {
    size_t end = strlen(f->fix), start = end ? end + 1 : 0;
    va_list args;

    va_start(args, format);
    size_t n = (size_t)vsnprintf(f->fix + start, sizeof(f->fix) - start, format, args);
    va_end(args);

    bool fits = n < sizeof(f->fix) - start;
    if (end > 0 || !fits)
        f->fix[end] = fits ? '\n' : '\0';
}

void say_cgroups(struct finding *f, const struct sample *s, const struct ranking *ranking) {
    for (size_t i = 0; i < ranking->n; i++)
        say(f, "%s%s (%s)", i > 0 ? ", " : "", shown(cgroup_title(&s->cgroups[ranking->items[i].index])).text,
            format_bytes(ranking->items[i].size).text);
    if (ranking->total > ranking->n)
        say(f, " and %zu more", ranking->total - ranking->n);
}

struct word locate(const char *origin, unsigned long *ret_line) {
    const char *end = strstr(origin, ": ") ?: origin + strlen(origin);
    char path[sizeof(struct config_error)];

    snprintf(path, sizeof(path), "%.*s", (int)(end - origin), origin);
    char *colon = strrchr(path, ':');
    *ret_line = 1;
    if (colon && isdigit((unsigned char)colon[1])) {
        *ret_line = strtoul(colon + 1, NULL, 10);
        *colon = '\0';
    }
    return strchr(path, '/') && !startswith(path, "...") ? shell_word(unescape(path)) : (struct word){""};
}

/* Makes the daemon read a new drop-in, now and after a reboot. An override would outrank the file. */
static void fix_daemon(const struct doctor_input *in, struct finding *f, const char *overridden) {
    if (!daemon_runs(in) || !kind_of(in)->service_is_enabled)
        fix(f, "systemctl enable zswapd");
    /* An earlier fix may have started the daemon, which has then not read this file. */
    if (!daemon_runs(in))
        fix(f, "systemctl reload-or-restart zswapd");
    else
        fix(f, "systemctl reload zswapd%s%s", overridden ? " && zswapctl auto " : "", overridden ?: "");
}

void fix_setting(const struct doctor_input *in, struct finding *f, const char *key, const char *value) {
    const struct config_key *found = key_find(key, NULL);
    const char *origin = found && in->config ? in->config->origins[found - config_keys] : NULL;
    struct sentence name = sentence("90-%s.conf", key);
    unsigned long line;
    struct word file = locate(origin ?: "", &line);

    if (kind_of(in)->host == HOST_APP_CONTAINER) {
        fix(f, "# Set %s = %s in this container's zswapd.conf, and restart it.", key, value);
        return;
    }
    /* The drop-in that sets the key now may be read after the new one. */
    if (strstr(file.text, ".conf.d/") && strcmp(basename(file.text), name.text) > 0) {
        fix(f, "printf '\\n[zswap]\\n%s = %s\\n' >>%s", key, value, file.text);
    } else {
        fix(f, "mkdir -p /etc/zswapd.conf.d");
        fix(f, "echo '%s = %s' >/etc/zswapd.conf.d/%s", key, value, name.text);
    }
    fix_daemon(in, f, key);
}

void fix_rule(const struct doctor_input *in, struct finding *f, const char *name, const char *key,
              const char *value) {
    char escaped[sizeof(struct word) + 1]; /* so that a name cut short is too long to quote */

    /* A scope has another number at its next start, so a rule in a file would soon match nothing. */
    if (name && is_plain_word(name) && strlen(name) < NAME_MAX && !endswith(name, ".scope")) {
        fix(f, "mkdir -p /etc/zswapd.conf.d");
        fix(f, "printf '[cgroup %s]\\n%s = %s\\n' \\\n  >>/etc/zswapd.conf.d/90-cgroups.conf", name, key,
            value);
        fix_daemon(in, f, NULL);
        return;
    }
    escape_into(escaped, sizeof(escaped), name ?: "");
    if (!daemon_runs(in))
        fix(f, "systemctl enable --now zswapd");
    fix(f, "zswapctl %s -- %s %s", key,
        name && shell_word(escaped).text[0] ? shell_word(escaped).text : "CGROUP", value);
}

void fix_boot_argument(const struct doctor_input *in, struct finding *f, const char *argument) {
    if (kind_of(in)->host == HOST_WSL) {
        fix(f, "# In Windows, add %s to kernelCommandLine= in .wslconfig, and run \"wsl --shutdown\".",
            argument);
        return;
    }
    switch (kind_of(in)->bootloader) {
    case BOOTLOADER_GRUB_DROP_INS:
        /* This file is read after a provider's, and its variable comes last on the command line. */
        fix(f, "mkdir -p /etc/default/grub.d");
        fix(f,
            "echo 'GRUB_CMDLINE_LINUX_DEFAULT=\"$GRUB_CMDLINE_LINUX_DEFAULT %s\"' "
            ">>/etc/default/grub.d/zz-zswapd.cfg",
            argument);
        fix(f, "update-grub");
        break;
    case BOOTLOADER_GRUBBY:
        fix(f, "grubby --update-kernel=ALL --args=%s", argument);
        break;
    case BOOTLOADER_CMDLINE_TXT:
        fix(f, "sed -i '1s/$/ %s/' " CMDLINE_TXT, argument);
        break;
    case BOOTLOADER_UNKNOWN:
        fix(f, "# In the boot loader, end the kernel command line with %s", argument);
    }
    fix(f, "# Then reboot.");
}

/* systemd would write its own value again, at the latest when the unit restarts. An old one lacks the last
 * two. */
static void fix_unit_property(struct finding *f, const char *path, const char *file, const char *value) {
    const char *property = streq(file, "memory.swap.max")                         ? "MemorySwapMax=infinity"
                           : streq(file, "memory.zswap.writeback")                ? "MemoryZSwapWriteback=yes"
                           : streq(file, "memory.zswap.max") && streq(value, "0") ? "MemoryZSwapMax=0"
                                                                                  : NULL;
    bool is_unit = endswith(path, ".service") || endswith(path, ".slice");

    if (property && is_unit && is_plain_word(path) && !strstr(path, ".service/") && !strstr(path, ".scope/"))
        fix(f, "systemctl set-property -- %s %s 2>/dev/null || true", basename(path), property);
}

void fix_cgroup_file(struct finding *f, const struct cgroup_sample *cgroup, const char *file,
                     const char *value) {
    char path[sizeof(struct word) + 1]; /* so that a path cut short is too long to quote */

    snprintf(path, sizeof(path), "/sys/fs/cgroup/%s/%s", cgroup->path, file);
    struct word word = shell_word(path);
    if (word.text[0])
        fix(f, "echo %s >%s", value, word.text);
    else
        fix(f, "find /sys/fs/cgroup -inum %" PRIu64 " -exec sh -c 'echo %s >\"$0/%s\"' {} ';'", cgroup->id,
            value, file);
    fix_unit_property(f, cgroup->path, file, value);
}

/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Builds messages and fixes. A fix is pasted into a root shell, and any user can name a cgroup. */

#include <stdarg.h>

#include "base/escape.h"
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

struct word shown(const char *raw) {
    enum {
        LENGTH_MAX = 200
    };
    struct word out;

    if (escape_into(out.text, LENGTH_MAX, raw) >= LENGTH_MAX)
        memcpy(out.text + strlen(out.text), "...", sizeof("..."));
    return out;
}

void say_cgroups(struct finding *f, const struct sample *s, const struct ranking *ranking) {
    for (size_t i = 0; i < ranking->n; i++)
        say(f, "%s%s (%s)", i > 0 ? ", " : "", shown(cgroup_title(&s->cgroups[ranking->items[i].index])).text,
            format_bytes(ranking->items[i].size).text);
    if (ranking->total > ranking->n)
        say(f, " and %zu more", ranking->total - ranking->n);
}

static bool is_quotable(unsigned char c) {
    return c >= ' ' && c <= '~' && c != '\'';
}

/* $'...' would be shorter, but dash lacks it. */
static struct word printf_word(const char *raw) {
    static const char tail[] = "')\"";
    struct word out = {"\"$(printf -- '"};
    size_t n = strlen(out.text);

    for (const unsigned char *p = (const unsigned char *)raw; *p; p++) {
        if (n + strlen("\\000") + sizeof(tail) > sizeof(out.text))
            return (struct word){""};
        if (is_quotable(*p) && !strchr("\\%!\"", *p))
            out.text[n++] = (char)*p;
        else
            n += (size_t)snprintf(out.text + n, sizeof(out.text) - n, "\\%03o", *p);
    }
    memcpy(out.text + n, tail, sizeof(tail));
    return out;
}

struct word shell_word(const char *raw) {
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-./@:";
    const char *mark = *raw && !raw[strspn(raw, plain)] ? "" : "'";
    struct word out;

    for (const char *p = raw; *p; p++)
        if (!is_quotable((unsigned char)*p))
            return printf_word(raw);
    if ((size_t)snprintf(out.text, sizeof(out.text), "%s%s%s", mark, raw, mark) >= sizeof(out.text))
        out.text[0] = '\0';
    return out;
}

void fix_setting(const struct doctor_input *in, struct finding *f, const char *key, const char *value) {
    fix(f, "mkdir -p /etc/zswapd.conf.d");
    fix(f, "echo '%s = %s' >/etc/zswapd.conf.d/90-%s.conf", key, value, key);
    if (daemon_runs(in)) /* an override would outrank the file */
        fix(f, "systemctl reload zswapd && zswapctl auto %s", key);
    else
        fix(f, "systemctl enable --now zswapd");
}

void fix_boot_argument(const struct doctor_input *in, struct finding *f, const char *argument) {
    switch (in->facts->bootloader) {
    case BOOTLOADER_GRUB_DROP_INS:
        /* This variable comes last on the command line, so it wins. */
        fix(f, "mkdir -p /etc/default/grub.d");
        fix(f,
            "echo 'GRUB_CMDLINE_LINUX_DEFAULT=\"$GRUB_CMDLINE_LINUX_DEFAULT %s\"' "
            ">>/etc/default/grub.d/zswapd.cfg",
            argument);
        fix(f, "update-grub");
        break;
    case BOOTLOADER_GRUBBY:
        fix(f, "grubby --update-kernel=ALL --args=%s", argument);
        break;
    case BOOTLOADER_UNKNOWN:
        fix(f, "# In the boot loader, end the kernel command line with %s", argument);
    }
    fix(f, "# Then reboot.");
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
}

/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "base/word.h"

#include "base/escape.h"
#include "base/macro.h"

struct word shown(const char *raw) {
    enum {
        LENGTH_MAX = 200
    };
    struct word out;

    if (escape_into(out.text, LENGTH_MAX, raw) >= LENGTH_MAX)
        memcpy(out.text + strlen(out.text), "...", sizeof("..."));
    return out;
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
    const char *mark = is_plain_word(raw) ? "" : "'";
    struct word out;

    for (const char *p = raw; *p; p++)
        if (!is_quotable((unsigned char)*p))
            return printf_word(raw);
    if ((size_t)snprintf(out.text, sizeof(out.text), "%s%s%s", mark, raw, mark) >= sizeof(out.text))
        out.text[0] = '\0';
    return out;
}

bool is_plain_word(const char *raw) {
    return *raw && !raw[strspn(raw, PLAIN_CHARACTERS "./@:")];
}

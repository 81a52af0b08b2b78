/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The lines of one file. What could be read in two ways is an error, never a guess. */
#include "base/escape.h"
#include "config/edit.h"
#include "config/error.h"
#include "config/text.h"
#include "config/value.h"

#define COMMENT_MARKS "#;"

static const char *const sections[] = {"zswap", "daemon", "prometheus", "cgroup", NULL};

struct parser {
    struct config *config;
    struct config_error *error;
    const char *origin; /* of this line */
    const char *section;
    const char *glob; /* NULL outside [cgroup]; points into the text */
};

static bool at_end(const char *text) {
    text += blank_length(text);
    return !*text || strchr(COMMENT_MARKS, *text);
}

static int check_encoding(struct parser *p, const char *text) {
    if (text_is_utf8(text))
        return 0;
    return error_invalid(p->error, "%s is not UTF-8; save the file as UTF-8", quoted(text).text);
}

/* The bracket that closes a header, passing over those of a glob such as "vm[0-9]". */
static char *find_header_end(char *text) {
    size_t depth = 0;

    while (*text && (*text != ']' || depth > 0)) {
        ssize_t quotation = quotation_length(text);

        depth += *text == '[';
        depth -= *text == ']';
        text += quotation > 0 ? quotation : 1;
    }
    return *text ? text : NULL;
}

static bool has_blank(const char *text) {
    for (; *text; text++)
        if (blank_length(text) > 0)
            return true;
    return false;
}

static int parse_glob(struct parser *p, char *text) {
    _cleanup_free_ char *clean = NULL;
    ssize_t quotation = quotation_length(text);
    int r;

    if (!*text)
        return error_invalid(p->error, "[cgroup] needs a path or a unit, as in [cgroup redis.service]");
    if (quotation == 0 ? has_blank(text) || strchr(text, ',') : quotation != (ssize_t)strlen(text))
        return error_invalid(p->error,
                             "%s is not one name; give each cgroup its own section, and put a name that has "
                             "spaces or commas in one pair of quotes",
                             quoted(text).text);
    p->glob = unquote(text);
    if ((r = check_encoding(p, p->glob)) < 0)
        return r;
    return config_clean_glob(p->glob, &clean, p->error);
}

static int parse_header(struct parser *p, char *text) {
    char *end = find_header_end(text), *rest;

    if (!end)
        return error_invalid(p->error, "the section header is not closed; add the ]");
    if (!at_end(end + 1))
        return error_invalid(p->error, "%s follows the section header; move it to a line of its own",
                             quoted(trim(end + 1)).text);
    *end = '\0';
    text = trim(text);
    for (end = text; *end && blank_length(end) == 0;)
        end++;
    rest = end + blank_length(end);
    *end = '\0';

    int i = word_index(text, sections);
    if (i < 0) {
        error_set(p->error, "unknown section %s", quoted(text).text);
        if (strncasecmp(text, "cgroup", strlen("cgroup")) == 0)
            error_append(p->error, "; did you mean [cgroup NAME], with a space?");
        else
            error_suggest(p->error, text, sections);
        return -EINVAL;
    }
    p->section = sections[i];
    p->glob = NULL;
    if (streq(p->section, "cgroup"))
        return parse_glob(p, rest);
    return *rest ? error_invalid(p->error, "[%s] takes no name; remove %s", p->section, quoted(rest).text)
                 : 0;
}

/* Takes off the comment and the quotes. */
static int extract_value(struct parser *p, char *text, char **ret) {
    text += blank_length(text);

    ssize_t quotation = quotation_length(text);
    if (quotation < 0)
        return error_invalid(p->error, "the quote is not closed; add the closing one");

    char *end = text + (quotation > 0 ? (size_t)quotation : strcspn(text, COMMENT_MARKS)), mark = *end;
    if (!at_end(end))
        return error_invalid(p->error, "%s follows the closing quote; remove it, or put # before it",
                             quoted(trim(end)).text);
    *end = '\0';

    bool is_bare_path = *text == '/';
    text = unquote(text);
    if (is_bare_path && mark && text + strlen(text) == end)
        return error_invalid(p->error,
                             "the %c may be part of the path or start a comment; quote the path, or put a "
                             "space before the comment",
                             mark);
    *ret = text;
    return check_encoding(p, text);
}

static int assign(struct parser *p, const char *name, const char *value) {
    int rule_key = rule_key_find(name, NULL);

    if (rule_key >= 0 && !p->glob && !key_find(name, NULL))
        return error_invalid(p->error,
                             "%s belongs to a cgroup; put [cgroup NAME] above it, or [cgroup *] for all",
                             rule_key_name(rule_key));
    if (rule_key >= 0 && p->glob)
        return config_append_rule(p->config, p->glob, rule_key, value, p->origin, p->error);

    const struct config_key *key = key_find(name, p->error);
    if (!key && p->glob)
        return rule_key_find(name, p->error);
    if (!key)
        return -EINVAL;
    if (!streq(key->section, p->section))
        return error_invalid(p->error, "%s does not belong in [%s]; put [%s] above it", key->name, p->section,
                             key->section);
    return config_assign(p->config, key, value, p->origin, p->error);
}

static int parse_line(struct parser *p, char *line, size_t length) {
    char *value;

    if (memchr(line, '\0', length))
        return error_invalid(p->error, "there is a NUL byte; save the file as UTF-8 text");
    if (length > CONFIG_LINE_BYTES_MAX)
        return error_invalid(p->error, "the line is longer than %d bytes; shorten it", CONFIG_LINE_BYTES_MAX);
    line += blank_length(line);
    if (at_end(line))
        return 0;
    if (*line == '[')
        return parse_header(p, line + 1);

    char *equals = line + strcspn(line, "=" COMMENT_MARKS);
    if (*equals != '=' || equals == line)
        return error_invalid(p->error, "%s is not a setting; write KEY = VALUE, or put # before a comment",
                             quoted(trim(line)).text);
    *equals = '\0';

    int r = extract_value(p, equals + 1, &value);
    return r < 0 ? r : assign(p, unquote(line), value);
}

/* An unrelated script that sets up zram also calls its file /etc/zswapd.conf. */
static bool is_zram_script_setting(const char *line) {
    return startswith(line, "SWAP_SIZE") || startswith(line, "SWAP_ALGORITHM");
}

static bool has_zram_script_setting(const char *line, const char *end) {
    for (; line < end; line += strcspn(line, "\n") + 1)
        if (is_zram_script_setting(line + blank_length(line)))
            return true;
    return false;
}

int config_parse(struct config *config, const char *name, const void *data, size_t size,
                 struct config_error *error) {
    char origin[PATH_MAX];
    struct parser p = {.config = config, .error = error, .origin = origin, .section = sections[0]};
    _cleanup_free_ char *text = NULL;
    ssize_t length = text_decode(data, size, &text);

    if (length < 0)
        return error_no_memory(error);
    escape_into(origin, sizeof(origin) - sizeof(":4294967295"), name);

    char *number = origin + strlen(origin), *end = text + length;
    bool foreign = has_zram_script_setting(text, end);
    unsigned n = 1;
    for (char *line = text, *stop; line < end; line = stop + 1, n++) {
        stop = memchr(line, '\n', (size_t)(end - line)) ?: end;
        *stop = '\0';
        sprintf(number, ":%u", n);

        int r = parse_line(&p, line, (size_t)(stop - line));
        if (r == -EINVAL && foreign)
            error_set(error, "this file sets SWAP_SIZE or SWAP_ALGORITHM, so it belongs to an unrelated zram "
                             "script that is also called zswapd; remove that script and move its file away");
        if (r < 0) {
            error_prefix(error, origin);
            return r;
        }
    }
    return 0;
}

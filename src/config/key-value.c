/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Each type of key, from text and back. */
#include <ctype.h>
#include <inttypes.h>
#include <syslog.h>

#include "config/error.h"
#include "config/key.h"
#include "config/value.h"

static int parse_number(const struct config_key *key, const char *text, uint64_t *ret) {
    uint64_t n;
    int r = key->type == KEY_SIZE       ? parse_size(text, &n)
            : key->type == KEY_DURATION ? parse_duration(text, &n)
                                        : parse_percent(text, &n);

    if (r < 0)
        return r;
    if (n < key->min || n > key->max)
        return -ERANGE;
    *ret = n;
    return 0;
}

/* Kernels gain compressors, so a new name passes, unless it looks like a slip or like a keyword. */
static bool is_plausible_name(const struct config_key *key, const char *name) {
    static const char *const keywords[] = {"auto", "none", "default", NULL};
    bool flag;

    return name[strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789_-")] == '\0' &&
           isalpha((unsigned char)*name) && !nearest_word(name, key->words) &&
           word_index(name, keywords) < 0 && parse_boolean(name, &flag) < 0;
}

static int parse_name(const struct config_key *key, const char *text, char ret[KNOB_VALUE_SIZE]) {
    char name[KNOB_VALUE_SIZE] = "";

    if (strlen(text) >= sizeof(name))
        return -EINVAL;
    for (size_t i = 0; text[i]; i++)
        name[i] = (char)tolower((unsigned char)text[i]);
    if (word_index(name, key->words) < 0 && !is_plausible_name(key, name))
        return -EINVAL;
    memcpy(ret, name, sizeof(name));
    return 0;
}

static int parse_setting(const struct config_key *key, const char *text, struct setting *ret) {
    struct setting setting = {.steer = STEER_FIXED};
    bool flag = false;
    int r = 0;

    if (strcasecmp(text, "keep") == 0) {
        setting.steer = STEER_KEEP;
    } else if (strcasecmp(text, "auto") == 0 && word_index(text, key->words) >= 0) {
        setting.steer = STEER_AUTO;
    } else if (key->type == KEY_KNOB_STEERED) {
        r = -EINVAL;
    } else if (key->type == KEY_KNOB_NAME) {
        r = parse_name(key, text, setting.name);
    } else if (key->type == KEY_KNOB_PERCENT) {
        r = parse_number(key, text, &setting.value);
    } else {
        r = parse_boolean(text, &flag);
        setting.value = flag;
    }
    if (r == 0)
        *ret = setting;
    return r;
}

static int parse_log_level(const struct config_key *key, const char *text, int *ret) {
    int i = word_index(text, key->words);

    if (i < 0)
        i = word_index(text, (const char *const[]){"err", "warn", NULL});
    if (i < 0)
        return i;
    *ret = LOG_ERR + i;
    return 0;
}

static int parse_path(const struct config_key *key, const char *text, char ret[PATH_MAX]) {
    size_t length = strlen(text);
    int i = word_index(text, key->words);

    if (i < 0 && (text[0] != '/' || text[length - 1] == '/' || length >= PATH_MAX))
        return -EINVAL;
    for (const char *p = text; *p; p++)
        if ((unsigned char)*p < ' ')
            return -EINVAL;
    memcpy(ret, i < 0 ? text : key->words[i], length + 1);
    return 0;
}

static int parse_field(const struct config_key *key, const char *text, void *field) {
    switch (key->type) {
    case KEY_KNOB_BOOLEAN:
    case KEY_KNOB_PERCENT:
    case KEY_KNOB_NAME:
    case KEY_KNOB_STEERED:
        return parse_setting(key, text, field);
    case KEY_BOOLEAN:
        return parse_boolean(text, field);
    case KEY_AUTO:
        return parse_auto(text, field);
    case KEY_LOG_LEVEL:
        return parse_log_level(key, text, field);
    case KEY_PATH:
        return parse_path(key, text, field);
    default:
        if (key->type != KEY_SIZE || word_index(text, key->words) < 0)
            return parse_number(key, text, field);
        *(uint64_t *)field = UNKNOWN;
        return 0;
    }
}

int key_parse(const struct config_key *key, const char *text, struct config *config,
              struct config_error *error) {
    int r = parse_field(key, *text ? text : key->default_text, (char *)config + key->offset);

    if (r == 0)
        return 0;

    const char *near = key->words ? nearest_word(text, key->words) : NULL;
    error_set(error, "%s is %s for %s; ", quoted(text).text, r == -ERANGE ? "out of range" : "not a value",
              key->name);
    if (near)
        error_append(error, "did you mean \"%s\"?", near);
    else
        error_append(error, "use %s", key->expected);
    return -EINVAL;
}

static void get_word(const char *word, struct key_value *ret) {
    ret->kind = VALUE_WORD;
    ret->number = 0;
    snprintf(ret->text, sizeof(ret->text), "%s", word);
}

static void get_boolean(bool flag, struct key_value *ret) {
    get_word(flag ? "yes" : "no", ret);
    ret->kind = VALUE_BOOLEAN;
    ret->number = flag;
}

static void get_number(const struct config_key *key, uint64_t number, struct key_value *ret) {
    if (!known(number)) {
        get_word("none", ret);
        return;
    }
    if (key->type == KEY_SIZE || key->type == KEY_DURATION)
        get_word((key->type == KEY_SIZE ? exact_size(number) : exact_duration(number)).text, ret);
    else
        snprintf(ret->text, sizeof(ret->text), "%" PRIu64, number);
    ret->kind = VALUE_NUMBER;
    ret->number = number;
}

static void get_setting(const struct config_key *key, const struct setting *setting, struct key_value *ret) {
    if (setting->steer != STEER_FIXED)
        get_word(setting->steer == STEER_AUTO ? "auto" : "keep", ret);
    else if (key->type == KEY_KNOB_NAME)
        get_word(setting->name, ret);
    else if (key->type == KEY_KNOB_PERCENT)
        get_number(key, setting->value, ret);
    else
        get_boolean(setting->value, ret);
}

void key_get(const struct config_key *key, const struct config *config, struct key_value *ret) {
    const void *field = (const char *)config + key->offset;

    switch (key->type) {
    case KEY_KNOB_BOOLEAN:
    case KEY_KNOB_PERCENT:
    case KEY_KNOB_NAME:
    case KEY_KNOB_STEERED:
        get_setting(key, field, ret);
        break;
    case KEY_BOOLEAN:
        get_boolean(*(const bool *)field, ret);
        break;
    case KEY_AUTO:
        get_word(*(const bool *)field ? "auto" : "no", ret);
        break;
    case KEY_LOG_LEVEL:
        get_word(key->words[*(const int *)field - LOG_ERR], ret);
        break;
    case KEY_PATH:
        get_word(field, ret);
        break;
    default:
        get_number(key, *(const uint64_t *)field, ret);
    }
}

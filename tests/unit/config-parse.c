/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "config-helpers.h"

#include <iconv.h>
#include <syslog.h>

#include "config/edit.h"
#include "config/value.h"

TestSuite(config_parse, .timeout = 60);

static struct config_error error;

static struct config *parse_bytes(const char *data, size_t size) {
    _cleanup_config_ struct config *config = NULL;

    cr_assert_eq(config_new(&config), 0);
    if (config_parse(config, "f", data, size, &error) < 0 || config_verify(config, &error) < 0)
        return NULL;
    return TAKE_PTR(config);
}

static struct config *parse(const char *text) {
    return parse_bytes(text, strlen(text));
}

static void assert_means(const char *data, size_t size, const char *clean) {
    _cleanup_config_ struct config *expected = parse(clean), *config = parse_bytes(data, size);

    cr_assert(config && expected, "%s", error.text);
    assert_same_config(config, expected);
}

Test(config_parse, every_key_reaches_its_field) {
    _cleanup_config_ struct config *c = NULL, *typed = NULL;

    cr_assert_eq(config_load(NULL, SEEDS "/config/clean.conf", &c, &error), 0, "%s", error.text);
    for (enum knob knob = 0; knob < PARAMETER_COUNT; knob++) {
        cr_assert_str_eq(config_keys[knob].name, knob_name(knob));
        cr_assert_eq(c->parameters[knob].steer, knob >= KNOB_HUGE_PAGES ? STEER_KEEP : STEER_FIXED);
    }
    for (size_t i = 0; i < CONFIG_KEY_COUNT; i++)
        cr_assert_not_null(c->origins[i], "clean.conf lacks %s", config_keys[i].name);
    cr_assert_eq(c->parameters[KNOB_ENABLED].value, 1);
    cr_assert_str_eq(c->parameters[KNOB_COMPRESSOR].name, "zstd");
    cr_assert_str_eq(c->parameters[KNOB_ZPOOL].name, "zsmalloc");
    cr_assert_eq(c->parameters[KNOB_MAX_POOL_PERCENT].value, 25);
    cr_assert_eq(c->parameters[KNOB_ACCEPT_THRESHOLD_PERCENT].value, 80);
    cr_assert_eq(c->parameters[KNOB_SHRINKER_ENABLED].value, 0);
    cr_assert(c->pool_floor_percent == 5 && c->pool_ceiling_percent == 50);
    cr_assert(c->write_budget_bytes == 20 * GIB && c->interval_usec == 1500000);
    cr_assert(!c->hibernation_room && !c->restore && c->dry_run && c->log_level == LOG_DEBUG);
    cr_assert_str_eq(c->textfile, "/var/lib/metrics/zswapd.prom");
    cr_assert_eq(c->n_rules, 2);
    cr_assert_str_eq(c->rules[1].glob, "vm\\x2d[0-9].scope");
    cr_assert_eq(c->rules[1].writeback, WRITEBACK_NEVER);

    cr_assert_eq(config_load(NULL, SEEDS "/config/typed.conf", &typed, &error), 0, "%s", error.text);
    assert_same_config(c, typed);
}

Test(config_parse, spellings) {
    static const char *const pairs[][2] = {
        {"enabled=1\nshrinker_enabled=0", "enabled = yes\nshrinker_enabled = no"},
        {"enabled=ON\nshrinker_enabled=n", "enabled = yes\nshrinker_enabled = no"},
        {"enabled = KEEP\rmax_pool_percent = 010\r", "enabled = keep\nmax_pool_percent = 10"},
        {"\ufeffenabled\u00a0=\u00a0no\u00a0\r\n", "enabled = no"},
        {"# caf\xe9\nenabled = no ; \xff\n", "enabled = no"},
        {"# a comment does not go on \\\nenabled = no", "enabled = no"},
        {"enabled = no # it's \"off", "enabled = no"},
        {"enabled = no\nenabled =\ncompressor = lz4\ncompressor = \"\" # reset", ""},
        {"write_budget = 1.5g", "write_budget = 1536M"},
        {"write_budget = 1G\nwrite_budget = None", ""},
        {"compressor = LZO-RLE", "compressor = lzo-rle"},
        {"compressor = Brotli", "compressor = brotli"},
        {"[daemon]\ninterval = 1min\nlog_level = warn", "[daemon]\ninterval = 60s\nlog_level = warning"},
        {"[cgroup a]\nwriteback = never\nwriteback =", "[cgroup a]\nwriteback = auto"},
        {"[cgroup a]\n[zswap]\n", ""},
        {"pool_floor_percent = 90\npool_ceiling_percent = 95",
         "pool_ceiling_percent = 95\npool_floor_percent = 90"},
    };

    for (size_t i = 0; i < ELEMENTSOF(pairs); i++)
        assert_means(pairs[i][0], strlen(pairs[i][0]), pairs[i][1]);
}

Test(config_parse, utf16_in_either_order_with_or_without_a_mark) {
    char text[] = "\ufeffenabled = no\r\n[cgroup caf\u00e9-\u4e0a-\U0001f600]\r\nwriteback = keep";

    for (int i = 0; i < 4; i++) {
        char wide[256], *in = text + (i & 1 ? strlen("\ufeff") : 0), *out = wide;
        size_t in_left = strlen(in), out_left = sizeof(wide);
        iconv_t converter = iconv_open(i & 2 ? "UTF-16BE" : "UTF-16LE", "UTF-8");

        cr_assert_eq(iconv(converter, &in, &in_left, &out, &out_left), 0);
        iconv_close(converter);
        assert_means(wide, (size_t)(out - wide), text);
    }
}

Test(config_parse, quotes_keep_comment_marks_and_spaces) {
    _cleanup_config_ struct config *c =
        parse("[prometheus]\ntextfile = '/a #1;b.prom' # c\n[cgroup \"my ]app\"]\nwriteback = keep");

    cr_assert_not_null(c, "%s", error.text);
    cr_assert_str_eq(c->textfile, "/a #1;b.prom");
    cr_assert_str_eq(c->rules[0].glob, "my ]app");
}

Test(config_parse, errors_give_line_cause_and_fix) {
    static const char *const cases[][3] = {
        {"\n\r\nmax_pool_precent = 5", "f:3: unknown key", "did you mean \"max_pool_percent\"?"},
        {"shrinker = no", "f:1: unknown key", "did you mean \"shrinker_enabled\"?"},
        {"colour = red", "f:1: unknown key", "use enabled, compressor"},
        {"[deamon]", "f:1: unknown section", "did you mean \"daemon\"?"},
        {"[cgroup:a]", "f:1: unknown section", "[cgroup NAME]"},
        {"[zswap", "f:1: the section header is not closed", "add the ]"},
        {"[zswap] enabled = no", "f:1: \"enabled = no\" follows", "own"},
        {"[zswap a]", "f:1: [zswap] takes no name", "remove"},
        {"interval = 2s", "f:1: interval does not belong", "put [daemon] above"},
        {"[cgroup a]\nenabled = no", "f:2: enabled does not belong", "put [zswap] above"},
        {"[cgroup a]\n[zswap]\nwriteback = never", "f:3: writeback belongs", "[cgroup NAME]"},
        {"[cgroup a]\nwriteback = no", "f:2: \"no\" is not", "protect"},
        {"[cgroup a]\nwriteback = protected", "f:2: ", "did you mean \"protect\"?"},
        {"[cgroup]", "f:1: [cgroup] needs", "redis.service"},
        {"[cgroup /]", "f:1: \"/\" names no cgroup", "*"},
        {"[cgroup a/../b]", "f:1: ", "from the root"},
        {"[cgroup a.service b.service]", "f:1: ", "its own section"},
        {"[cgroup a.service,b.service]", "f:1: ", "its own section"},
        {"[cgroup caf\xe9]", "f:1: \"caf%E9\"", "is not UTF-8; save"},
        {"max_pool_percent = \uff15", "f:1: ", "non-ASCII"},
        {"enabled", "f:1: \"enabled\" is not a setting", "KEY = VALUE"},
        {"enabled: no", "f:1: ", "KEY = VALUE"},
        {"enabled = \"no", "f:1: the quote is not closed", "add"},
        {"enabled = \"no\" yes", "f:1: \"yes\" follows", "remove"},
        {"enabled = atuo", "f:1: ", "did you mean \"auto\"?"},
        {"enabled = \033[2J", "f:1: \"%1B[2J\"", "use auto"},
        {"zswap.enabled=1 zswap.compressor=zstd", "f:1: ", "is not a value for enabled"},
        {"compressor = zsdt", "f:1: ", "did you mean \"zstd\"?"},
        {"swappiness = 100", "f:1: ", "use auto or keep"},
        {"reclaim = cold", "f:1: ", "belongs to a cgroup"},
        {"[cgroup a]\nreclaim = could", "f:2: ", "did you mean \"cold\""},
        {"[cgroup a]\nreclaim_stal = 1%", "f:2: ", "did you mean \"reclaim_stall\""},
        {"[cgroup a]\nreclaim_stall = 0.1", "f:2: ", "with the % sign"},
        {"[cgroup a]\nreclaim_stall = 0,1%", "f:2: ", "not a value"},
        {"[cgroup a]\nreclaim_stall = 6%", "f:2: ", "out of range"},
        {"restore = cold", "f:1: ", "use auto or no"},
        {"[cgroup a]\nrestore = keep", "f:2: ", "use auto or no"},
        {"[daemon]\nrestore = no", "f:2: ", "put [zswap] above it"},
        {"compressor = lz4 zstd", "f:1: ", "one name"},
        {"max_pool_percent = 101%", "f:1: \"101%\" is out of range", "0 to 100"},
        {"max_pool_percent = 18446744073709551641", "f:1: ", "out of range"},
        {"max_pool_percent = -5", "f:1: ", "whole number"},
        {"max_pool_percent = 0.25", "f:1: ", "whole number"},
        {"max_pool_percent = 2 5", "f:1: ", "whole number"},
        {"max_pool_percent = 0x10", "f:1: ", "whole number"},
        {"max_pool_percent = 2G", "f:1: ", "whole number"},
        {"write_budget = 20", "f:1: ", "with its unit"},
        {"write_budget = 1,5G", "f:1: ", "1.5G"},
        {"[daemon]\ninterval = 500", "f:2: ", "with its unit"},
        {"[daemon]\ninterval = 1ms", "f:2: \"1ms\" is out of range", "100ms"},
        {"[prometheus]\ntextfile = zswapd.prom", "f:2: ", "absolute path"},
        {"[prometheus]\ntextfile = /var/lib/", "f:2: ", "of a file"},
        {"[prometheus]\ntextfile = /a#b", "f:2: the # may be", "quote the path"},
        {"pool_floor_percent = 9\npool_ceiling_percent = 8", "f:1: pool_floor_percent (9)", "ceiling at f:2"},
        {"\npool_floor_percent = 100", "f:2: pool_floor_percent (100)", "raise the ceiling"},
        {"OTHER=1\nSWAP_SIZE=2G", "f:1: ", "unrelated zram script"},
    };

    for (size_t i = 0; i < ELEMENTSOF(cases); i++) {
        cr_assert_null(parse(cases[i][0]), "accepted: %s", cases[i][0]);
        cr_expect(startswith(error.text, cases[i][1]) && strstr(error.text, cases[i][2]), "%s: %s",
                  cases[i][0], error.text);
    }
}

Test(config_parse, a_nul_does_not_hide_the_rest_of_a_line) {
    static const char text[] = "max_pool_percent = 2\0005";

    cr_assert_null(parse_bytes(text, sizeof(text) - 1));
    assert_contains(error.text, "f:1: there is a NUL");
}

Test(config_parse, line_limit) {
    char line[CONFIG_LINE_BYTES_MAX + 1];

    memset(line, '#', sizeof(line));
    assert_means(line, CONFIG_LINE_BYTES_MAX, "");
    cr_assert_null(parse_bytes(line, sizeof(line)));
    assert_contains(error.text, "f:1: the line is longer than 8192 bytes");
}

Test(config_parse, durations_and_sizes) {
    static const char *const bad[] = {"", "10", "s", "-1s", "1s 1s", "1s 1h", "1M", "1.s", "1e3s", "10 mn"};
    uint64_t n = 0;

    cr_assert(parse_duration("1h 30min", &n) == 0 && n == 90 * USEC_PER_MINUTE);
    cr_assert(parse_duration("10m", &n) == 0 && n == 10 * USEC_PER_MINUTE);
    cr_assert(parse_duration("0.25 Seconds", &n) == 0 && n == 250000);
    cr_assert(parse_size("0", &n) == 0 && n == 0);
    cr_assert(parse_size("0.5TB", &n) == 0 && n == 512 * GIB);
    for (size_t i = 0; i < ELEMENTSOF(bad); i++)
        cr_assert_eq(parse_duration(bad[i], &n), -EINVAL, "%s", bad[i]);
    cr_assert_eq(parse_duration("99999999999w", &n), -ERANGE);
    cr_assert_eq(parse_size("16777216T", &n), -ERANGE);
    cr_assert_eq(n, 512 * GIB, "a failure changed the output");
}

Test(config_parse, the_sample_file_is_all_comments_and_shows_the_defaults) {
    char text[8192];

    cr_assert_gt(read_file_at(AT_FDCWD, SOURCE_DIR "/units/zswapd.conf", text, sizeof(text)), 0);
    for (char *line = text; *line; line = strchr(line, '\n') + 1) {
        cr_assert(*line == '#' || *line == '\n', "not a comment: %.20s", line);
        if (*line == '#' && line[1] != ' ')
            *line = ' ';
    }
    assert_means(text, strlen(text), "");

    _cleanup_config_ struct config *config = parse(text);
    for (size_t i = 0; i < CONFIG_KEY_COUNT; i++)
        cr_assert_not_null(config->origins[i], "the sample lacks %s", config_keys[i].name);
}

/* SPDX-License-Identifier: GPL-2.0-or-later */
#include <criterion/criterion.h>

#include "zswapctl/status-text.h"

static void leave_terminal(void) {
    cr_assert_not_null(freopen("/dev/null", "w", stdout));
}

TestSuite(zswapctl_status, .init = leave_terminal, .timeout = 30);

static void expect_rows(void (*print)(FILE *, struct json_object *), const char *json, const char *expected) {
    _cleanup_json_ struct json_object *status = json_tokener_parse(json);
    _cleanup_free_ char *text = NULL;
    size_t size;
    FILE *out = open_memstream(&text, &size);

    cr_assert(status && out);
    print(out, status);
    fclose(out);
    cr_expect_str_eq(text, expected);
}

Test(zswapctl_status, what_is_unknown_is_not_shown_as_zero) {
    expect_rows(print_status_figures,
                "{'state':'idle','swap':{'total_bytes':2048,'used_bytes':1024},'zswap':{'compressor':'lzo'}}",
                "RAM saved  unknown: this kernel shows the pool's size to root only, in debugfs\n"
                "Swap       1.0 KiB of 2.0 KiB used\n"
                "Pressure   unknown: the kernel's PSI is off\n"
                "Settings   compressor lzo\n");
}

Test(zswapctl_status, a_pool_that_saves_nothing_says_so) {
    expect_rows(
        print_status_figures,
        "{'state':'active','pool':{'stored_bytes':1024,'size_bytes':2048,'saved_bytes':0,'ratio':0.5},"
        "'swap':{'total_bytes':0},'pressure':{'some_avg10':0.0},'zswap':{'compressor':'lzo'}}",
        "RAM saved  none: the pool takes 2.0 KiB to hold 1.0 KiB\n"
        "Swap       none\n"
        "Pressure   none: no task waited for memory in the last 10s\n"
        "Settings   compressor lzo\n");
}

Test(zswapctl_status, a_daemon_with_much_to_tell) {
    expect_rows(print_status_daemon,
                "{'daemon':{'running':true,'responding':true,'uptime_seconds':90,'dry_run':true,"
                "'reload_failed':true,'last_decision':null,'overrides':["
                "{'key':'enabled','value':'no','remaining_seconds':61},"
                "{'key':'writeback','cgroup':'a*','value':'keep'},{},{}]}}",
                "zswapd     running for 1min 30s, as a dry run that changes nothing\n"
                "           the last reload was refused; see \"zswapctl config check\"\n"
                "Overrides  enabled = no, 1min 1s left\n"
                "           writeback = keep for a*, until reboot\n"
                "           and 2 more, which \"zswapctl status --json\" lists\n"
                "Decided    nothing yet\n");
}

Test(zswapctl_status, the_compressor_is_explained_only_where_zswap_can_work) {
#define DAEMON                                                                                        \
    "'daemon':{'running':true,'responding':true,'uptime_seconds':9,'steering':{'compressor':'auto'}," \
    "'compressors':{'message':'it is faster'}}"
    expect_rows(print_status_daemon, "{'state':'idle'," DAEMON "}",
                "zswapd     running for 9s\nCompressor it is faster\nDecided    nothing yet\n");
    expect_rows(print_status_daemon, "{'state':'inactive'," DAEMON "}",
                "zswapd     running for 9s\nDecided    nothing yet\n");
}

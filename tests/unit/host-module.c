/* SPDX-License-Identifier: GPL-2.0-or-later */
#include <criterion/criterion.h>
#include <errno.h>

#include "host/module-link.h"
#include "uapi/zswapmon.h"

TestSuite(host_module, .timeout = 10);

DEFINE_CLEANUP(struct nl_msg *, nlmsg_free)
#define _cleanup_message_ _cleanup_(nlmsg_freep)

static const uint64_t good_bounds[] = {10, 20, UNKNOWN};

static struct nl_msg *new_message(int flags) {
    struct nl_msg *message = nlmsg_alloc();

    cr_assert_not_null(genlmsg_put(message, 0, 0, 33, 0, flags, 1, ZSWAPMON_VERSION));
    return message;
}

/* Each counter is 100 plus its attribute's number, and so is each histogram's sum. */
static struct nl_msg *new_stats(const uint64_t *bounds, int n_bounds, int n_counts, int left_out) {
    static const uint64_t counts[64] = {1, 2, 3};
    struct nl_msg *message = new_message(0);

    for (int type = ZSWAPMON_A_STORED_PAGES; type <= ZSWAPMON_A_REFAULT_DEPTH_BYTES; type++) {
        if (type == left_out)
            continue;
        if (type < ZSWAPMON_A_STORE_NSEC) {
            nla_put_u64(message, type, 100 + type);
            continue;
        }
        struct nlattr *nest = nla_nest_start(message, type);
        nla_put(message, ZSWAPMON_H_BOUNDS, n_bounds * 8, bounds);
        nla_put(message, ZSWAPMON_H_COUNTS, n_counts * 8, counts);
        nla_put_u64(message, ZSWAPMON_H_SUM, 100 + type);
        nla_nest_end(message, nest);
    }
    return message;
}

static int parse_stats(const uint64_t *bounds, int n_bounds, int n_counts, int left_out) {
    _cleanup_message_ struct nl_msg *message = new_stats(bounds, n_bounds, n_counts, left_out);
    struct module_sample sample = {0};
    int r = module_parse_stats(nlmsg_hdr(message), &sample);

    cr_assert_eq(sample.loaded, r == 0, "the output is written only on success");
    return r;
}

Test(host_module, stats_reach_their_fields_past_unknown_attributes) {
    _cleanup_message_ struct nl_msg *message = new_stats(good_bounds, 3, 3, 0);
    struct module_sample s;

    nla_put_string(message, ZSWAPMON_A_MAX + 1, "from a later version");
    cr_assert_eq(module_parse_stats(nlmsg_hdr(message), &s), 0);
    /* Literal numbers, which pin the protocol's. */
    uint64_t got[] = {s.stored_pages,         s.rejected_pages,       s.rejected_large_pages, s.loaded_pages,
                      s.disk_in_pages,        s.missed_probes,        s.store_nsec.sum,       s.load_nsec.sum,
                      s.compressed_bytes.sum, s.refault_age_bytes.sum};
    uint64_t expected[] = {102, 103, 104, 105, 106, 107, 109, 110, 111, 112};
    cr_assert_arr_eq(got, expected, sizeof(expected));
    cr_assert_eq(s.load_nsec.n_buckets, 3);
    cr_assert_arr_eq(s.load_nsec.bounds, good_bounds, sizeof(good_bounds));
    cr_assert_eq(s.load_nsec.counts[2], 3);
}

Test(host_module, an_older_module_has_no_depths) {
    cr_assert_eq(parse_stats(good_bounds, 3, 3, ZSWAPMON_A_REFAULT_DEPTH_BYTES), 0);
}

Test(host_module, stats_need_every_first_attribute) {
    for (int type = ZSWAPMON_A_STORED_PAGES; type <= ZSWAPMON_A_REFAULT_AGE_BYTES; type++)
        cr_assert_eq(parse_stats(good_bounds, 3, 3, type), type == ZSWAPMON_A_CGROUP_ID ? 0 : -EBADMSG);
}

Test(host_module, malformed_histograms_are_refused) {
    uint64_t many[64];

    for (size_t i = 0; i < ELEMENTSOF(many); i++)
        many[i] = UNKNOWN - 63 + i;
    cr_assert_eq(parse_stats(many, 64, 64, 0), -EBADMSG, "too many buckets");
    cr_assert_eq(parse_stats(good_bounds, 0, 0, 0), -EBADMSG, "none");
    cr_assert_eq(parse_stats(good_bounds, 3, 2, 0), -EBADMSG, "too few counts");
    cr_assert_eq(parse_stats(good_bounds, 2, 2, 0), -EBADMSG, "no open bucket");
    cr_assert_eq(parse_stats((uint64_t[]){10, 10, UNKNOWN}, 3, 3, 0), -EBADMSG, "not rising");
}

Test(host_module, row_needs_numbers_of_full_width) {
    _cleanup_message_ struct nl_msg *message = new_stats(good_bounds, 3, 3, 0);
    struct module_row row;

    cr_assert_eq(module_parse_row(nlmsg_hdr(message), &row), 0);
    cr_assert(row.id == 108 && row.rejected_pages == 103 && row.disk_in_pages == 106 && row.counted);
    nla_put_u32(message, ZSWAPMON_A_CGROUP_ID, 1);
    cr_assert_eq(module_parse_row(nlmsg_hdr(message), &row), -EBADMSG);
}

static int parse_family(const char *name, struct module_family *ret) {
    static const char *const group_names[] = {"other", ZSWAPMON_GROUP_NAME};
    _cleanup_message_ struct nl_msg *message = new_message(0);

    nla_put_string(message, CTRL_ATTR_FAMILY_NAME, name);
    nla_put_u16(message, CTRL_ATTR_FAMILY_ID, 40);
    nla_put_u32(message, CTRL_ATTR_VERSION, 2);
    struct nlattr *groups = nla_nest_start(message, CTRL_ATTR_MCAST_GROUPS);
    for (int i = 0; i < 2; i++) {
        struct nlattr *group = nla_nest_start(message, i + 1);
        nla_put_string(message, CTRL_ATTR_MCAST_GRP_NAME, group_names[i]);
        nla_put_u32(message, CTRL_ATTR_MCAST_GRP_ID, 7 + i);
        nla_nest_end(message, group);
    }
    nla_nest_end(message, groups);
    return module_parse_family(nlmsg_hdr(message), ret);
}

Test(host_module, family_and_group_are_found_by_whole_name) {
    struct module_family family;

    cr_assert_eq(parse_family("zswapmon2", &family), 0);
    cr_assert_eq(parse_family("zswapmon", &family), 1);
    cr_assert(family.id == 40 && family.version == 2 && family.group == 8);
}

static int count_message(_unused_ struct nlmsghdr *message, void *count) {
    ++*(int *)count;
    return 0;
}

/* Two messages of a dump and its end, less some bytes. */
static int dispatch_dump(uint16_t second_flags, int result, size_t cut, int *count) {
    struct {
        struct nlmsghdr header;
        int payload;
    } dump[] = {
        {{sizeof(dump[0]), 33, NLM_F_MULTI, 0, 0}, 0},
        {{sizeof(dump[0]), 33, NLM_F_MULTI | second_flags, 0, 0}, 0},
        {{sizeof(dump[0]), NLMSG_DONE, NLM_F_MULTI, 0, 0}, result},
    };

    *count = 0;
    return link_dispatch(dump, sizeof(dump) - cut, count_message, count);
}

Test(host_module, dump_ends_well_only_if_whole) {
    int count;

    cr_assert_eq(dispatch_dump(0, 0, 0, &count), 1);
    cr_assert_eq(count, 2);
    cr_assert_eq(dispatch_dump(0, 0, 20, &count), 0, "more is to come");
    cr_assert_eq(dispatch_dump(0, 0, 2, &count), -EBADMSG);
    cr_assert_eq(dispatch_dump(0, -ENOMEM, 0, &count), -ENOMEM);
    cr_assert_eq(dispatch_dump(NLM_F_DUMP_INTR, 0, 0, &count), -EINTR);
    cr_assert_eq(count, 1);
}

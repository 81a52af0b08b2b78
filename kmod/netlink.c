// SPDX-License-Identifier: GPL-2.0-only
/* Speaks the protocol of uapi/zswapmon.h. */

#include <linux/module.h>
#include <linux/rtnetlink.h>
#include <linux/user_namespace.h>
#include <net/genetlink.h>

#include "compat.h"
#include "zswapmon.h"

static_assert(ZSWAPMON_A_STORED_PAGES + NR_COUNTERS - 1 == ZSWAPMON_A_DISK_IN_PAGES);
static_assert(ZSWAPMON_A_STORE_NSEC + NR_HISTOGRAMS - 1 == ZSWAPMON_A_REFAULT_DEPTH_BYTES);

static struct genl_family family;

static int check_version(const struct nlmsghdr *request, struct netlink_ext_ack *extack)
{
	const struct genlmsghdr *header = nlmsg_data(request);

	if (header->version == ZSWAPMON_VERSION)
		return 0;
	NL_SET_ERR_MSG_MOD(extack, "the protocol version must be " __stringify(ZSWAPMON_VERSION));
	return -EPROTONOSUPPORT;
}

static int put_u64(struct sk_buff *skb, int type, u64 value)
{
	return nla_put_u64_64bit(skb, type, value, ZSWAPMON_A_PAD);
}

static int put_counters(struct sk_buff *skb, const u64 counters[NR_COUNTERS])
{
	unsigned int i;

	for (i = 0; i < NR_COUNTERS; i++)
		if (put_u64(skb, ZSWAPMON_A_STORED_PAGES + i, counters[i]))
			return -EMSGSIZE;
	return 0;
}

static int put_histogram(struct sk_buff *skb, int type, const struct histogram *histogram,
			 const u64 *bounds, unsigned int buckets)
{
	struct nlattr *nest = nla_nest_start(skb, type);
	int size = buckets * sizeof(u64);

	if (!nest ||
	    nla_put_64bit(skb, ZSWAPMON_H_BOUNDS, size, bounds, ZSWAPMON_H_PAD) ||
	    nla_put_64bit(skb, ZSWAPMON_H_COUNTS, size, histogram->counts, ZSWAPMON_H_PAD) ||
	    nla_put_u64_64bit(skb, ZSWAPMON_H_SUM, histogram->sum, ZSWAPMON_H_PAD))
		return -EMSGSIZE;
	nla_nest_end(skb, nest);
	return 0;
}

static int put_total(struct sk_buff *skb, enum histogram_id id)
{
	struct histogram total;
	const u64 *bounds;
	unsigned int buckets = stats_read_histogram(id, &bounds, &total);

	return put_histogram(skb, ZSWAPMON_A_STORE_NSEC + id, &total, bounds, buckets);
}

static int put_stats(struct sk_buff *skb, struct genl_info *info)
{
	void *header = genlmsg_put_reply(skb, info, &family, 0, ZSWAPMON_CMD_GET_STATS);
	u64 counters[NR_COUNTERS];
	unsigned int id;

	stats_read_counters(counters);
	if (!header || put_counters(skb, counters) ||
	    put_u64(skb, ZSWAPMON_A_MISSED_PROBES, probes_missed()) ||
	    put_u64(skb, ZSWAPMON_A_LACKING_PROBES, probes_lacking()))
		return -EMSGSIZE;
	for (id = 0; id < NR_HISTOGRAMS; id++)
		if (put_total(skb, id))
			return -EMSGSIZE;
	genlmsg_end(skb, header);
	return 0;
}

static int get_stats(struct sk_buff *request, struct genl_info *info)
{
	int err = check_version(info->nlhdr, info->extack);
	struct sk_buff *reply;

	if (err)
		return err;
	reply = genlmsg_new(GENLMSG_DEFAULT_SIZE, GFP_KERNEL);
	err = reply ? put_stats(reply, info) : -ENOMEM;
	if (err) {
		NL_SET_ERR_MSG_MOD(info->extack, "no room for the reply");
		nlmsg_free(reply);
		return err;
	}
	return genlmsg_reply(reply, info);
}

static void *put_part(struct sk_buff *skb, struct netlink_callback *cb, enum zswapmon_command command)
{
	return genlmsg_put(skb, NETLINK_CB(cb->skb).portid, cb->nlh->nlmsg_seq, &family,
			   NLM_F_MULTI, command);
}

static int put_cgroup(struct sk_buff *skb, struct netlink_callback *cb, u64 id,
		      const u64 counters[NR_COUNTERS])
{
	void *header = put_part(skb, cb, ZSWAPMON_CMD_GET_CGROUPS);

	if (!header)
		return -EMSGSIZE;
	if (put_u64(skb, ZSWAPMON_A_CGROUP_ID, id) || put_counters(skb, counters)) {
		genlmsg_cancel(skb, header);
		return -EMSGSIZE;
	}
	genlmsg_end(skb, header);
	return 0;
}

static int dump_cgroups(struct sk_buff *skb, struct netlink_callback *cb)
{
	int err = check_version(cb->nlh, cb->extack);
	unsigned long position = cb->args[0];
	u64 id, counters[NR_COUNTERS];

	if (err)
		return err;
	while (cgroups_read(&position, &id, counters) && !put_cgroup(skb, cb, id, counters))
		cb->args[0] = position;
	return skb->len;
}

struct dump {
	struct sk_buff *skb;
	struct netlink_callback *cb;
};

static bool put_ages(const struct ages *ages, void *context)
{
	const struct dump *dump = context;
	struct sk_buff *skb = dump->skb;
	void *header = put_part(skb, dump->cb, ZSWAPMON_CMD_GET_AGES);
	bool knows_pool = !(probes_lacking() & (ZSWAPMON_PROBE_FREE | ZSWAPMON_PROBE_WRITE));
	const u64 *bounds;
	unsigned int buckets = stats_age_bounds(&bounds);

	if (!header)
		return false;
	if ((ages->cgroup && put_u64(skb, ZSWAPMON_A_CGROUP_ID, ages->cgroup)) ||
	    put_u64(skb, ZSWAPMON_A_SAMPLE_PAGES, samples_pages_each()) ||
	    put_u64(skb, ZSWAPMON_A_RUNNING_MSEC, samples_running_msec()) ||
	    put_histogram(skb, ZSWAPMON_A_RETURN_AGE_MSEC, &ages->returned, bounds, buckets) ||
	    put_histogram(skb, ZSWAPMON_A_LOAD_AGE_MSEC, &ages->loaded, bounds, buckets) ||
	    (knows_pool &&
	     put_histogram(skb, ZSWAPMON_A_POOL_AGE_MSEC, &ages->in_pool, bounds, buckets))) {
		genlmsg_cancel(skb, header);
		return false;
	}
	genlmsg_end(skb, header);
	return true;
}

static int dump_ages(struct sk_buff *skb, struct netlink_callback *cb)
{
	int err = check_version(cb->nlh, cb->extack);
	unsigned long position = cb->args[0];

	if (err)
		return err;
	ages_read(&position, put_ages, &(struct dump){ skb, cb });
	cb->args[0] = position;
	return skb->len;
}

static const struct nla_policy policy[ZSWAPMON_A_MAX + 1] = {
	[ZSWAPMON_A_PAD ... ZSWAPMON_A_MAX] = {
		.type = NLA_REJECT,
		.reject_message = KBUILD_MODNAME ": requests take no attributes",
	},
};

static const struct genl_small_ops operations[] = {
	{ .cmd = ZSWAPMON_CMD_GET_STATS, .doit = get_stats, .flags = GENL_ADMIN_PERM },
	{ .cmd = ZSWAPMON_CMD_GET_CGROUPS, .dumpit = dump_cgroups, .flags = GENL_ADMIN_PERM },
	{ .cmd = ZSWAPMON_CMD_GET_AGES, .dumpit = dump_ages, .flags = GENL_ADMIN_PERM },
};

static const struct genl_multicast_group groups[] = {
	{ .name = ZSWAPMON_GROUP_NAME, .flags = GENL_MCAST_CAP_NET_ADMIN },
};

static struct genl_family family __ro_after_init = {
	.name = ZSWAPMON_FAMILY_NAME,
	.version = ZSWAPMON_VERSION,
	.module = THIS_MODULE,
	.netnsok = true,	/* for services with PrivateNetwork= */
	.parallel_ops = true,
	.maxattr = ZSWAPMON_A_MAX,
	.policy = policy,
	.small_ops = operations,
	.n_small_ops = ARRAY_SIZE(operations),
	.mcgrps = groups,
	.n_mcgrps = ARRAY_SIZE(groups),
};

static void announce_in(struct net *net, enum zswapmon_command event)
{
	struct sk_buff *skb = genlmsg_new(0, GFP_KERNEL);
	void *header = skb ? genlmsg_put(skb, 0, 0, &family, 0, event) : NULL;

	if (!header) {
		nlmsg_free(skb);
		genl_set_err(&family, net, 0, 0, -ENOBUFS);
		return;
	}
	genlmsg_end(skb, header);
	genlmsg_multicast_netns(&family, net, skb, 0, 0, GFP_KERNEL);
}

/* Not to every namespace: any user can make one, and is its administrator. */
void netlink_announce(enum zswapmon_command event)
{
	struct net *net;

	down_read(&net_rwsem);
	for_each_net(net)
		if (net->user_ns == &init_user_ns && genl_has_listeners(&family, net, 0))
			announce_in(net, event);
	up_read(&net_rwsem);
}

int __init netlink_init(void)
{
	return genl_register_family(&family);
}

void netlink_exit(void)
{
	genl_unregister_family(&family);
}

/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef ZSWAPMON_COMPAT_H
#define ZSWAPMON_COMPAT_H

/*
 * All that differs between kernels. Distributions backport, so it goes by
 * what the headers declare and, but for the oldest that it supports, never by
 * version.
 */

#include <linux/memcontrol.h>
#include <linux/mm.h>
#include <linux/swap.h>
#include <linux/swapops.h>
#include <linux/version.h>
#include <net/genetlink.h>

#if KERNEL_VERSION(6, 1, 0) > LINUX_VERSION_CODE
#error "zswapmon needs Linux 6.1 or later; zswapd works without it"
#endif

/* A probe cannot check types, so each is set only on a prototype that is known. */
#define IS_DECLARED_AS(function, type) __builtin_types_compatible_p(typeof(function), type)

#if __has_include("linux/frontswap.h")

#define STORE_SYMBOL	"__frontswap_store"
#define LOAD_SYMBOL	"__frontswap_load"
#define FREE_SYMBOL	"__frontswap_invalidate_page"
#define FREE_TAKES_ENTRY false
#define FREE_TAKES_PAIR	true
#define LOADS_LEAVE_A_COPY true

static inline struct folio *probed_folio(unsigned long argument)
{
	return page_folio((struct page *)argument);
}

static inline swp_entry_t folio_slot(struct folio *folio)
{
	return (swp_entry_t){ .val = page_private(&folio->page) };
}

static inline bool store_succeeded(unsigned long result)
{
	return (int)result == 0;
}

static inline int load_error(unsigned long result)
{
	return (int)result ? -ENOENT : 0;
}

#else

#include <linux/zswap.h>

#define STORE_SYMBOL	"zswap_store"
#define LOAD_SYMBOL	"zswap_load"
#define FREE_SYMBOL	"zswap_invalidate"
#define FREE_TAKES_ENTRY IS_DECLARED_AS(zswap_invalidate, void (swp_entry_t))
#define FREE_TAKES_PAIR	IS_DECLARED_AS(zswap_invalidate, void (int, pgoff_t))
/* The two changes came in one release. */
#define LOADS_LEAVE_A_COPY FREE_TAKES_PAIR

/* The module is of no use without these, so a new prototype stops the build. */
#define RETURNS(function, type) __same_type(function((struct folio *)NULL), type)
static_assert(RETURNS(zswap_store, bool));
static_assert(RETURNS(zswap_load, bool) || RETURNS(zswap_load, int));

static inline struct folio *probed_folio(unsigned long argument)
{
	return (struct folio *)argument;
}

static inline swp_entry_t folio_slot(struct folio *folio)
{
	return folio->swap;
}

/* Only the low byte of a returned bool is defined. */
static inline bool store_succeeded(unsigned long result)
{
	return (u8)result;
}

/* 0 for a hit, and -ENOENT if the page is on disk. */
static inline int load_error(unsigned long result)
{
	if (RETURNS(zswap_load, bool))
		return (u8)result ? 0 : -ENOENT;
	return (int)result;
}

#endif

#define SIZE_IS_KNOWN IS_DECLARED_AS(obj_cgroup_charge_zswap, void (struct obj_cgroup *, size_t))

static inline swp_entry_t freed_slot(unsigned long first, unsigned long second)
{
	return FREE_TAKES_PAIR ? swp_entry((unsigned int)first, second) : (swp_entry_t){ first };
}

/* No header declares __swap_writepage(), whose folio has been its first and its second argument. */
static inline struct folio *written_folio(unsigned long argument)
{
	struct page *page = (struct page *)argument;

	if (!page || !pfn_valid(page_to_pfn(page)))
		return NULL;
	return folio_test_swapcache(page_folio(page)) ? page_folio(page) : NULL;
}

/* NULL unless the memory controller is on cgroup v2. Needs the RCU read lock. */
static inline struct cgroup_subsys_state *folio_css(struct folio *folio)
{
#ifdef CONFIG_MEMCG
	struct mem_cgroup *memcg = folio_memcg(folio);

	if (memcg && cgroup_subsys_on_dfl(memory_cgrp_subsys))
		return &memcg->css;
#endif
	return NULL;
}

#ifndef GENL_MCAST_CAP_NET_ADMIN
#define GENL_MCAST_CAP_NET_ADMIN GENL_UNS_ADMIN_PERM
#endif

#endif

// SPDX-License-Identifier: GPL-2.0-only
/*
 * Counters by cgroup, in a table of fixed size.
 *
 * A page counts in its cgroup's row and in each ancestor's, so a dead cgroup's
 * row can simply go. Rows hold ids and no references, which would keep dead
 * cgroups in memory. Nothing tells a module that a cgroup has died, so each
 * call for a new row is followed by a sweep for ids that are gone.
 */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/bitmap.h>
#include <linux/cgroup.h>
#include <linux/hashtable.h>
#include <linux/moduleparam.h>
#include <linux/slab.h>
#include <linux/workqueue.h>

#include "compat.h"
#include "zswapmon.h"

#define ROWS_MAX	65536
#define SWEEP_DELAY	HZ

static unsigned int max_cgroups = 4096;
module_param(max_cgroups, uint, 0444);
MODULE_PARM_DESC(max_cgroups, "Cgroups that get counters of their own (1-65536, default 4096)");

struct row {
	struct hlist_node node;
	u64 id;			/* 0 unless it is in the hash table */
	struct row *parent;	/* NULL for a child of the root */
	atomic64_t counters[NR_COUNTERS];
};

static struct row *rows;
static struct row overflow_row;

/* Readers use RCU. The lock is for changes to these three. */
static DEFINE_RAW_SPINLOCK(table_lock);
static DEFINE_HASHTABLE(table, 10);
static DECLARE_BITMAP(taken, ROWS_MAX);
static unsigned int free_rows;

static struct row *find_row(u64 id)
{
	struct row *row;

	if (!id)
		return NULL;
	hash_for_each_possible_rcu(table, row, node, id)
		if (READ_ONCE(row->id) == id)
			return row;
	return NULL;
}

static bool cgroup_exists(u64 id)
{
	struct cgroup *cgroup = cgroup_get_from_id(id);

	if (IS_ERR_OR_NULL(cgroup))
		return false;
	cgroup_put(cgroup);
	return true;
}

static bool is_doomed(const struct row *row, const unsigned long *dead)
{
	while (row && !test_bit(row - rows, dead))
		row = row->parent;
	return row;
}

static void sweep(struct work_struct *work)
{
	static DECLARE_BITMAP(dead, ROWS_MAX);	/* a work item never runs twice at once */
	unsigned int i, count = 0;

	bitmap_zero(dead, max_cgroups);
	for_each_set_bit(i, taken, max_cgroups) {
		u64 id = READ_ONCE(rows[i].id);

		cond_resched();
		if (id && !cgroup_exists(id))
			__set_bit(i, dead);
	}
	/* A family may have died between the look at the child and that at its parent. */
	for_each_set_bit(i, taken, max_cgroups) {
		raw_spin_lock(&table_lock);
		if (is_doomed(&rows[i], dead)) {
			hash_del_rcu(&rows[i].node);
			WRITE_ONCE(rows[i].id, 0);
			__set_bit(i, dead);
			count++;
		}
		raw_spin_unlock(&table_lock);
	}
	if (!count)
		return;

	synchronize_rcu();
	for_each_set_bit(i, dead, max_cgroups)
		memset(rows[i].counters, 0, sizeof(rows[i].counters));
	raw_spin_lock(&table_lock);
	bitmap_andnot(taken, taken, dead, max_cgroups);
	WRITE_ONCE(free_rows, free_rows + count);
	raw_spin_unlock(&table_lock);
}

static DECLARE_DELAYED_WORK(sweep_work, sweep);

/* 0 for the root, which has no row. */
static u64 row_id(struct cgroup_subsys_state *css)
{
	return css && css->parent ? cgroup_id(css->cgroup) : 0;
}

/* Climbs to the nearest cgroup that has a row, or the root. Returns the steps. */
static unsigned int climb_to_row(struct cgroup_subsys_state **css)
{
	unsigned int steps = 0;

	for (; row_id(*css) && !find_row(row_id(*css)); *css = (*css)->parent)
		steps++;
	return steps;
}

/* Adds the ancestors' too, or none at all, so that no chain has a gap. */
static bool add_rows(struct cgroup_subsys_state *css)
{
	struct cgroup_subsys_state *top = css, *next;
	bool fits;

	raw_spin_lock(&table_lock);
	fits = climb_to_row(&top) <= free_rows;
	/* From the top down, so that a reader finds each one's parent. */
	for (; fits && top != css; top = next) {
		unsigned int i = find_first_zero_bit(taken, max_cgroups);

		for (next = css; next->parent != top;)
			next = next->parent;
		__set_bit(i, taken);
		WRITE_ONCE(free_rows, free_rows - 1);
		rows[i].parent = find_row(row_id(top));
		WRITE_ONCE(rows[i].id, row_id(next));
		hash_add_rcu(table, &rows[i].node, row_id(next));
	}
	raw_spin_unlock(&table_lock);
	return fits;
}

static noinline void make_key(struct cgroup_subsys_state *css, struct cgroup_key *key)
{
	struct cgroup_subsys_state *nearest;
	unsigned int missing;

	/* Pages outlive their cgroup, and must not bring its row back. */
	while (css_is_dying(css))
		css = css->parent;
	nearest = css;
	missing = climb_to_row(&nearest);
	if (missing) {
		key->overflow = missing > READ_ONCE(free_rows) || !add_rows(css);
		schedule_delayed_work(&sweep_work, SWEEP_DELAY);
	}
	key->id = row_id(key->overflow ? nearest : css);
	key->row = find_row(key->id);
}

/* Unlike the folio and its cgroup, the key is still good after a sleep. */
void cgroups_key(struct folio *folio, struct cgroup_key *key)
{
	struct cgroup_subsys_state *css;

	rcu_read_lock();
	css = folio_css(folio);
	key->id = row_id(css);
	key->row = find_row(key->id);
	key->overflow = false;
	if (key->id && !key->row)
		make_key(css, key);
	rcu_read_unlock();
}

void cgroups_count(const struct cgroup_key *key, enum counter counter, unsigned int pages)
{
	struct row *row = key->row;

	if (key->overflow)
		atomic64_add(pages, &overflow_row.counters[counter]);
	rcu_read_lock();
	if (row && READ_ONCE(row->id) == key->id)
		for (; row; row = row->parent)
			atomic64_add(pages, &row->counters[counter]);
	rcu_read_unlock();
}

/*
 * Reads the first row at or after *position, and moves that past it. The
 * overflow row comes last. Rows never move, so a dump in several parts neither
 * skips nor repeats a living cgroup.
 */
bool cgroups_read(unsigned long *position, u64 *id, u64 counters[NR_COUNTERS])
{
	const struct row *row;
	unsigned long i;

	if (*position > max_cgroups)
		return false;

	rcu_read_lock();
	do {
		i = find_next_bit(taken, max_cgroups, *position);
		row = i < max_cgroups ? &rows[i] : &overflow_row;
		*id = READ_ONCE(row->id);
		*position = i + 1;
	} while (!*id && row != &overflow_row);
	for (i = 0; i < NR_COUNTERS; i++)
		counters[i] = atomic64_read(&row->counters[i]);
	rcu_read_unlock();
	return true;
}

int __init cgroups_init(void)
{
	if (!max_cgroups || max_cgroups > ROWS_MAX) {
		pr_err("max_cgroups is %u; give 1 to %u\n", max_cgroups, ROWS_MAX);
		return -EINVAL;
	}
	free_rows = max_cgroups;
	rows = kvcalloc(max_cgroups, sizeof(*rows), GFP_KERNEL);
	return rows ? 0 : -ENOMEM;
}

void cgroups_exit(void)
{
	cancel_delayed_work_sync(&sweep_work);
	kvfree(rows);
}

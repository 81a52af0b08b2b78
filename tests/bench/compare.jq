# SPDX-License-Identifier: GPL-2.0-or-later
# How trials are scored and compared, for the benchmark and the search alike.
include "lib";

# Below this share of stock's work, it is a loss and not the spread between repeats.
def loss_bound: 0.95;

# A load that gets no page for this long has stalled. A queue at a slow disk accounts for less.
def stall_bound: 30;

# The kernel reclaims in batches, so it can go a little under a guarantee.
def broke_guarantee: (.guarantee_kept // 1) < 0.95;

# The geometric mean, so that each unit counts the same however quick its operations are. A unit that did next to
# nothing, or was killed, counts as 1, or it would hide all the others.
def score(f): [.units[]? | f | values | [., 1] | max] | geomean;

# A unit's rate moved by over a tenth between the last two sixths of the run.
def is_unsettled: any(.units[]?.drift | values; . > 1.1 or . < 1 / 1.1);

# The repeats of one trial.
def cell:
  (.[0] | {machine, scenario, rival}) + {
    whole: (map(score(.whole)) | median),
    settled: (map(score(.settled)) | median),
    p99_usec: (map([.units[]?.p99_usec] | max) | median),
    written_mib: (map(.swap_written_mib) | median),
    spread: (map(score(.whole)) | spread),
    unsettled: any(.[]; is_unsettled),
    killed: any(.[]; .kills > 0),
    stall_seconds: (map(.stall_seconds) | median // 0),
    broken: any(.[]; broke_guarantee),
    failed: any(.[]; .failed)
  };

def against($base):
  . + {
    whole_ratio: ratio(.whole; $base.whole),
    settled_ratio: ratio(.settled; $base.settled),
    p99_ratio: ratio(.p99_usec; $base.p99_usec)
  };

def is_loss: any(.whole_ratio, .settled_ratio | values; . < loss_bound);

def is_narrow_loss: is_loss and all(.whole_ratio, .settled_ratio | values; . > 0.8);

# From trials, a row for each machine and scenario, with its cells by rival.
def rows:
  groups_of([.machine, .scenario]) | map(groups_of(.rival) | map(cell) | INDEX(.rival) | .stock as $stock
    | (first(.[]) | {machine, scenario}) + {cells: map_values(against($stock))});

def best_rival: [.cells[] | select(.rival != "zswapd" and .rival != "module" and .whole)] | max_by(.whole);

# Of the settings that need no daemon and keep the compressor: off, stock and the fixed limits.
def best_fixed(f): [.cells[] | select(.rival | test("^(off|stock|[0-9]+S?)$")) | f] | max;

def has_ended_well: (.failed or .killed) | not;

def is_in_trouble: (has_ended_well | not) or .broken or .stall_seconds >= stall_bound;

# What went wrong under zswapd that off or stock is free of. A rival that hung is free of nothing.
def harms:
  [.cells.off, .cells.stock | values] as $others | .cells.zswapd as $ours | $ours
  | [(select(.failed and ($others == [] or any($others[]; has_ended_well))) | "the trial did not reach its end"),
    (select(.killed and any($others[]; has_ended_well)) | "a process was killed"),
    (select(.stall_seconds >= stall_bound and any($others[]; has_ended_well and .stall_seconds < $ours.stall_seconds / 2))
      | "a load stalled for \(.stall_seconds) s"),
    (select(.broken and any($others[]; (.failed or .broken) | not)) | "a guarantee was broken")];

# SPDX-License-Identifier: GPL-2.0-or-later
# One trial's files to its line of results.
include "lib";

# Seconds until three seconds in a row reach 80% of the settled rate.
def settle_seconds:
  .settled.ops_per_second as $rate | (.ops_by_second // []) as $ops
  | first(range(0; ($ops | length) - 2) | select(($ops[.:. + 3] | add) >= 2.4 * $rate)) // null;

def changes(f): [pairs | select((.[0] | f) != (.[1] | f)) | {seconds: .[1].seconds, up: ((.[1] | f) > (.[0] | f))}];

def reversals(f): [changes(f) | pairs | select(.[0].up != .[1].up)] | length;

# The last sample before the counter first moved, so that delays are never understated.
def first_rise(f): first(pairs | select((.[1] | f) > (.[0] | f)) | .[0].seconds) // null;

def between($from; $to): map(select(.seconds >= $from and .seconds <= $to));

# The longest that the service stayed shielded while its stores were refused. A second with no refusal ends that.
def release_seconds:
  reduce pairs as [$a, $b] ({};
    if $a.app_writeback != 0 then .since = null
    elif $b.rejects > $a.rejects or $b.pool_limit_hits > $a.pool_limit_hits then .since //= $a.seconds | .last = $b.seconds
    elif .since and $b.seconds - .last > 1 then .since = null
    else . end
    | if .since then .longest = ([.longest, $b.seconds - .since] | max) else . end)
  | .longest;

($series | parse_series) as $samples
| [inputs | .batch = (input_filename | test("/batch[0-9]*\\.json$"))] as $loads
| ([$loads[].phases[] | select(.name | startswith("measure"))] | sort_by(.start_seconds)) as $parts
| ($samples | first_rise(.zswpout + .pswpout)) as $first_swap
| ($samples | changes(.cap) | map(select(.up).seconds - ($first_swap // 0))) as $rises
| ($name | split(".")) as [$machine, $workload, $rival, $repeat]
| {
  schema: 1, $machine, $workload, $rival, repeat: ($repeat | tonumber),
  ok: (($failed | not) and ($parts | length > 0) and all($loads[]; .ok != false)),
  seconds: ($parts | map(.seconds) | add),
  ops_per_second: ($parts | map(.ops_per_second) | geomean),
  p99_usec: ($parts | map(.p99_usec) | max),
  settled_ops_per_second: ($parts | map(.settled.ops_per_second) | geomean),
  settled_p99_usec: ($parts | map(.settled.p99_usec) | max),
  settle_seconds: ($parts | map(settle_seconds) | max),
  swap_io_bytes: ($samples | growth(.read_sectors + .write_sectors) * 512),
  kernel_seconds: ($samples | growth(.kernel_ticks) / 100),
  steal_percent: ($host | .[-1].seconds as $now | between($now - ($samples | growth(.seconds)) - 1; $now)
    | ratio(growth(100 * .steal); growth(.total))),
  oom_kills: ($samples | growth(.oom_kills)),
  knob_writes: ($samples | growth(.writes) + (changes(.app_writeback // 1) | length)),
  reversals: ($samples | [reversals(.cap), reversals(.threshold), reversals(.shrinker)] | max),
  answer_seconds: (if $first_swap then $rises[0] else null end),
  growth_seconds: (if $first_swap then $rises[-1] else null end),
  release_seconds: ($samples | release_seconds),
  app_disk_out_bytes: ($samples | map(.app_disk_out_bytes // 0) | max),
  batch_seconds: ([$loads[] | select(.batch).phases[0].seconds] | median),
  batch_ops_per_second: ([$loads[] | select(.batch).phases[1].ops_per_second] | median),
  parts: ($parts | map(. as $part | {ops_per_second, p99_usec, disk_in_bytes:
    ($samples | between($part.start_seconds - 0.25; $part.start_seconds + $part.seconds + 0.25)
      | map(select(.app_writeback != null)) | growth(.app_disk_in_bytes // 0))}))
}
| walk(if type == "number" then . * 1000 | round / 1000 else . end)

# SPDX-License-Identifier: GPL-2.0-or-later
# One trial's files to its line of results.
include "lib";

($plan.seconds * $plan.stretch) as $length
| $facts[0] as $facts
| ($series | parse_series | map(select(.seconds - $facts.begin | . >= 0 and . < $length))) as $samples
| loads as $loads

# Between two shares of the run.
| def rate($from; $to): ops_rate($facts.begin + $from * $length; $facts.begin + $to * $length);

def is_awake_at_the_end:
  (.wake // .start // 0) as $first | (.for // $plan.seconds) as $awake
  | any(range($first; $plan.seconds; .every // $plan.seconds); . + $awake > $plan.seconds * 2 / 3);

# From when its memory was full. If the trial ends sooner, its last minute.
def second_minute:
  (first(.phases[]? | select(.kind == "run").start_seconds) // infinite) as $full
  | ([$full + 120, $facts.begin + $length] | min) as $to
  | if $to - 60 >= $full then ops_rate($to - 60; $to) else null end;

# A build is one operation, which takes as long as it needs, and its figure is builds an hour.
def figures($load):
  if .kind == "compile" then {whole: (if $load.ok then 3600 / $load.runs.seconds else 0 end)}
  else {
    whole: (($load.runs.ops // 0) / $length),
    settled: (if is_awake_at_the_end then $load | rate(2 / 3; 1) else null end),
    second_minute: ($load | second_minute),
    drift: (if .for or (.wake // .start // 0) > $plan.seconds * 2 / 3 then null
      else $load | ratio(rate(5 / 6; 1); rate(2 / 3; 5 / 6)) end),
    p99_usec: $load.runs.p99_usec
  } end;

# The least that a unit held once it had reached its guarantee, as a share of that.
def guarantee_kept:
  (.min * $facts.room_kib * 10.24) as $bytes | "unit_\(.name)" as $column
  | [$samples[][$column] | values / $bytes] | (map(. >= 1) | index(true)) as $reached
  | if $reached then .[$reached:] | min else null end;

# The most seconds in a row in which a load wanted a page and got none.
def longest_stall:
  [.phases[]? | select(.kind | IN("fill", "run", "verify"))
    | foreach .ops_by_second[] as $ops (0; if $ops == 0 then . + 1 else 0 end)] | max // 0;

($plan.units | map(split(" ") | {kind: .[0], name: .[1]} + (.[2:] | map(split("=") | {(.[0]): (.[1] | tonumber? // .)}) | add))) as $units
| ($plan | {machine, scenario, rival, repeat}) + ($facts | {kernel, kills}) + {
  failed: ($facts.kills == 0 and any($units[]; .kind != "compile" and $loads[.name].ok != true)),
  units: ($units | map(select(.kind != "idle" and .kind != "backup") | {(.name): figures($loads[.name])}) | add),
  stall_seconds: ([$loads[] | longest_stall] | max),
  guarantee_kept: ([$units[] | select(.min and (.kind == "service" or .kind == "idle")) | guarantee_kept | values] | min),
  swap_written_mib: ($samples | growth(.write_sectors / 2048))
}
| walk(if type == "number" then digits(5) elif type == "object" then with_entries(select(.value != null)) else . end)

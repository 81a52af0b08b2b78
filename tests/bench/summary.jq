# SPDX-License-Identifier: GPL-2.0-or-later
# The trials to one cell for each machine, workload and rival, and the cells to verdicts on the targets.
include "lib";

def five: ["fits", "ballast", "poor", "cache", "neighbour"];

# A wider spread would excuse almost any loss.
def noise_max: 0.2;

# A trial that failed did no work. Counts of faults and deadlines take the worst trial, the other figures the median.
def to_cell:
  map(if .ok then . else .ops_per_second = 0 | .settled_ops_per_second = 0 | .seconds = null end) as $trials
  | ($trials | map(.settled_ops_per_second)) as $rates
  | ($trials[0] | {machine, workload, rival})
  + ([$trials[0] | keys[] | select(test("(second|seconds|usec|bytes|writes|percent)$")) | . as $key
      | {($key): ($trials | map(.[$key]) | median)}] | add)
  + {
    runs: ($trials | length), failed: ($trials | map(select(.ok | not)) | length),
    lowest: ($rates | min), highest: ($rates | max),
    spread: (if ($rates | length) > 1 then ratio(($rates | max) - ($rates | min); $rates | median) else null end),
    oom_kills: ($trials | map(.oom_kills) | max), reversals: ($trials | map(.reversals) | max),
    release_seconds: ($trials | map(.release_seconds) | max), answer_seconds: ($trials | map(.answer_seconds) | max),
    parts: ($trials | map(.parts) | transpose | map({ops_per_second: (map(.ops_per_second) | median),
      p99_usec: (map(.p99_usec) | median), disk_in_bytes: (map(.disk_in_bytes) | median)}))
  };

# A row is the cells of a workload on a machine, by rival, and the best fixed setting among them.
def to_row:
  (.[0] | {machine, workload}) + INDEX(.rival)
  + {best: (map(select(.rival | is_fixed)) | max_by(.settled_ops_per_second))};

def settled($a; $b): ratio(.[$a].settled_ops_per_second; .[$b].settled_ops_per_second);
def on($workloads): map(select(.workload | IN($workloads[])));

# A target, from the cases that were run for it, each {where, value} and perhaps a bound of its own.
def target($text; $sense; $bound; cases):
  [cases | select(.value != null) | .bound //= $bound
    | .margin = (.value - .bound) * (if $sense == "at least" then 1 else -1 end)] as $cases
  | {$text, $sense, $bound, cases: ($cases | length), worst: ($cases | min_by(.margin)),
     missed: ($cases | map(select(.margin < 0)))}
  | .verdict = (if .cases == 0 then "not run" elif .missed == [] then "met" else "missed" end);

def each($rival; f): .[] | select(.[$rival]) | {where: "\(.machine) \(.workload)", value: f};

def mean_over_five($a; $b): map(select(.machine == "slow")) | on(five)
  | if length == 5 then map(settled($a; $b)) | geomean else null end;

def speed_targets($z; $usual_spread):
  target("Mean of the five, against stock"; "at least"; 3; {where: "slow", value: mean_over_five($z; "stock")}),
  target("Mean of the five, against the best single setting"; "at least"; 1.5;
    [(map(keys[] | select(is_fixed)) | unique[]) as $r | {where: "against \($r)", value: mean_over_five($z; $r)}
      | select(.value)] | min_by(.value)),
  target("Mean on another machine, against each workload's best"; "at least"; 0.9;
    map(select(.machine != "slow" and .[$z] and .best)) | on(five) | group_by(.machine)[]
    | {where: "\(.[0].machine), \(length) workloads", value: (map(settled($z; "best")) | geomean)}),
  target("Each workload, against its best setting"; "at least"; 0.85; each($z; settled($z; "best"))),
  target("Each workload, against stock, less the spread"; "at least"; 1;
    .[] | ([.[$z].spread, .stock.spread] | max // $usual_spread // 0) as $noise
    | [.] | each($z; settled($z; "stock")) | .bound = 1 - ([$noise, noise_max] | min)),
  target("Each whole run, against stock"; "at least"; 0.8;
    each($z; ratio(.[$z].ops_per_second; .stock.ops_per_second))),
  target("Swap I/O where the data fits, against stock"; "at most"; 0.24;
    on(["fits", "burst", "redis"]) | each($z; ratio(.[$z].swap_io_bytes; .stock.swap_io_bytes)));

# zswap's published results, which were measured on other hardware and a far longer build.
def build_targets($z):
  target("Build time, against no zswap"; "at most"; 0.47;
    on(["build"]) | each($z; ratio(.[$z].seconds; .off.seconds))),
  target("Build's swap I/O, against no zswap"; "at most"; 0.24;
    on(["build"]) | each($z; ratio(.[$z].swap_io_bytes; .off.swap_io_bytes))),
  target("Build's kernel time with cold tmpfs data, against stock"; "at most"; 0.86;
    on(["build-tmpfs"]) | each($z; ratio(.[$z].kernel_seconds; .stock.kernel_seconds)));

def conduct_targets($z):
  target("Seconds from a burst's first swap-out to a higher cap"; "at most"; 2;
    on(["burst"]) | each($z; .[$z] | .answer_seconds // .seconds)),
  target("Seconds until the cap's last rise"; "at most"; 30;
    on(["fits", "ballast", "poor", "burst", "redis"]) | each($z; .[$z].growth_seconds)),
  target("Knob writes on a quiet machine"; "at most"; 0; on(["quiet"]) | each($z; .[$z].knob_writes)),
  target("Turns of any one knob under a steady load"; "at most"; 2;
    map(select(.workload | IN("alternating", "neighbour", "wakings") | not)) | each($z; .[$z].reversals)),
  target("Failed trials and OOM kills"; "at most"; 0; each($z; .[$z] | .failed + .oom_kills));

def auto_target($z):
  target("Second and later wakings, against protect"; "at least"; 0.5;
    on(["wakings"])[] | range(1; .[$z].parts | length) as $i
    | {where: "\(.machine) waking \($i + 1)",
       value: ratio(.[$z].parts[$i].ops_per_second; .protect.parts[$i].ops_per_second)});

def protect_targets:
  (on(["wakings"])
    | target("KiB that the service reads back from disk"; "at most"; 0;
        each("protect"; .protect.parts | map(.disk_in_bytes // 0) | add / 1024)),
      target("Wakings, against 20S"; "at least"; 10;
        each("protect"; ratio(.protect.ops_per_second; .["20S"].ops_per_second)))),
  (on(["guard-random", "guard-turning"])
    | target("Seconds that incompressible data loses, against no zswapd"; "at most"; 5;
        each("protect"; if .protect.seconds and .stock.seconds then .protect.seconds - .stock.seconds else null end)),
      target("Seconds from a refused store to writeback"; "at most"; 3; each("protect"; .protect.release_seconds))),
  target("Failed trials and OOM kills"; "at most"; 0; each("protect"; .protect | .failed + .oom_kills));

def order($names): . as $name | ($names | index($name)) // ($name | rtrimstr("S") | tonumber / 100 + 1);

[inputs] | map(.steal_percent) as $steal
| group_by([.machine, .workload, .rival]) | map(to_cell)
| sort_by([(.machine | order(["slow", "fast", "large", "small", "tiny", "new"])), (.workload as $w | five | index($w) // 5), .workload,
    (.rival | order(["off", "stock", "zram", "naive", "zswapd", "module", "protect"])), .rival])
| . as $cells
| (map(.spread) | median) as $usual_spread
| (group_by([.machine, .workload]) | map(to_row)) as $rows
| {schema: 1, run: $run[0], $usual_spread,
  steal_percent: ($steal | {lowest: min, median: median, highest: max}), $cells, targets: [$rows
    | (("zswapd", "module") as $z | select(any(.[]; has($z)))
        | (speed_targets($z; $usual_spread), build_targets($z), conduct_targets($z), auto_target($z)) + {rival: $z}),
      (select(any(.[]; has("protect"))) | protect_targets + {rival: "protect"})]}

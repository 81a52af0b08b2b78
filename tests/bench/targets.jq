# SPDX-License-Identifier: GPL-2.0-or-later
# Trials to a line for each target: the typical case, the worst, and where it is missed.
include "lib";
include "compare";

def place: "\(.scenario) on \(.machine)";

def verdict: if length == 0 then "met" else "MISSED by \(join(", "))" end;

# The input is a list of {place, value}.
def target($what; worst; is_met; show):
  map(select(.value)) | if length == 0 then "\($what): not measured" else
    "\($what): median \(map(.value) | median | show), worst \(map(.value) | worst | show), of \(length); "
    + (map(select(.value | is_met | not) | "\(.place) (\(.value | show))") | verdict)
  end;

def has_fixed_rival: any(.cells | keys[]; test("^[0-9]+S?$"));
def is_shifting: .scenario == "day" or .scenario == "backup";
def saved(f): ratio(.cells.zswapd | f; .cells.off | f) | if . then 1 - . else . end;

rows | map(select(.cells.zswapd)) as $ours
| ($ours | map(select(has_fixed_rival and (is_shifting | not))
    | {place: place, value: ratio(.cells.zswapd.settled; best_fixed(.settled))})) as $settling
| "No harm that off or stock is free of: \(if $ours == [] then "not measured" else [$ours[] | "\(place) (\(harms[]))"] | verdict end)",
  ($ours | map({place: place, value: .cells.zswapd.whole_ratio})
    | target("Whole run, at least 0.9 of stock"; min; . >= 0.9; times)),
  ($settling | target("Settled, at least 0.9 of the best fixed setting"; min; . >= 0.9; times)),
  ([{place: "the mean", value: ($settling | map(.value | values | [., 1] | min) | geomean)}]
    | target("The same on average, with a win counted as 1, at least 0.95"; min; . >= 0.95; times)),
  ($ours | map(select(has_fixed_rival and is_shifting) | {place: place, value: ratio(.cells.zswapd.whole; best_rival.whole)})
    | target("Shifting loads, at least 1.25 of the best rival"; min; . >= 1.25; times)),
  ($ours | map(select(.scenario == "cache") | {place: place, value: .cells.zswapd.whole_ratio})
    | target("The cache load, at least 10 times stock"; min; . >= 10; times)),
  ($ours | map(select(.scenario == "compile"))
    | (map({place: place, value: saved(ratio(1; .whole))}) | target("The compile, 53% less time than off"; min; . >= 0.53; percent)),
      (map({place: place, value: saved(.written_mib)}) | target("The compile, 76% less written to swap than off"; min; . >= 0.76; percent))),
  ([.[].cells[] | {place: "\(place) under \(.rival)", value: .spread}] | target("Repeats within 3%"; max; . <= 0.03; percent))

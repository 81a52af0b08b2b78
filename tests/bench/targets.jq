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

rows | map(select(.cells.zswapd)) as $ours
| ($ours | map({place: place, value: .cells.zswapd.whole_ratio})
    | target("Whole run, at least \(loss_bound) of stock"; min; . >= loss_bound; times)),
  ($ours | map({place: place, value: .cells.zswapd.settled_ratio})
    | target("Settled rate, at least \(loss_bound) of stock"; min; . >= loss_bound; times)),
  ($ours | map(select(.cells | del(.stock, .zswapd, .module) != {}) | {place: place, value: ratio(.cells.zswapd.whole; best_rival.whole)})
    | target("Whole run, at least 0.85 of the best rival"; min; . >= 0.85; times)),
  "No harm that off or stock is free of: \(if $ours == [] then "not measured" else [$ours[] | "\(place) (\(harms[]))"] | verdict end)",
  ([.[].cells[] | {place: "\(place) under \(.rival)", value: .spread}] | target("Repeats within 3%"; max; . <= 0.03; percent))

# SPDX-License-Identifier: GPL-2.0-or-later
# The search's trials to a verdict for each scenario, in the form that tools/jobs.sh counts.
include "lib";
include "compare";

($ARGS.named.harms_only == "yes") as $harms_only
| rows[] | .cells as {$off, $stock, $zswapd}
| (harms + if $harms_only then [] else
    [($zswapd | select(is_loss) | "a loss"), ($off, $stock | select(.failed) | "\(.rival) did not reach its end")] end) as $faults
| "\(if $faults == [] then "PASS" else "FAIL" end) search/\(.scenario) (\($seconds) s): \($faults | map(. + "; ") | add // "")"
  + if $stock == null then "no kill and no stall"
    elif $stock.whole == 1 and $zswapd.whole == 1 then "too little work to compare"
    else "\($zswapd.whole_ratio | times) of stock's work, \($zswapd.settled_ratio | times) settled, p99 \($zswapd.p99_ratio | times)" end
  + ([$off, $stock | (select(.killed) | "; \(.rival) had a kill"), (select(.broken) | "; \(.rival) broke a guarantee"),
    (select($harms_only and .failed) | "; \(.rival) hung")] | add // "")

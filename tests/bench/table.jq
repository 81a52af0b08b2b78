# SPDX-License-Identifier: GPL-2.0-or-later
# Trials to a Markdown table.
include "lib";
include "compare";

def mark: if .failed then " (failed)" elif .killed then " (kill)" else "" end;

"| Scenario | Machine | Stock, operations a second | Whole run | Settled | p99 | Best rival |",
"|---|---|--:|--:|--:|--:|---|",
(rows[] | .cells as {$stock, $zswapd} | [
  .scenario, .machine, ($stock | (.whole | short) + mark),
  ($zswapd | (.whole_ratio | times) + mark | if $zswapd | is_loss then "**\(.)**" else . end),
  ($zswapd.settled_ratio | times) + (if $stock.unsettled or $zswapd.unsettled then " ~" else "" end),
  ($zswapd.p99_ratio | times),
  (if (.cells | del(.stock, .zswapd, .module)) == {} then "" else best_rival | "\(.rival): \(.whole_ratio | times)" end)
] | "| \(join(" | ")) |")

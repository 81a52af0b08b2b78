# SPDX-License-Identifier: GPL-2.0-or-later
# The trials of tests/bench/compressors to a table. Each column is against the best fixed compressor in it.
include "lib";
include "compare";

def fixed: map(select(.rival | endswith("-auto") | not));

def against_fixed(f):
  (fixed | map(score(f)) | max) as $best | INDEX(.rival)
  | [.["60-lzo-auto", "60-zstd-auto"] | ratio(score(f); $best) | times] | join(", ");

"| Load | Linux | Best fixed | Second minute | Whole run |",
"|---|---|---|--:|--:|",
(groups_of(.scenario)[] | groups_of(.machine)[] | (.[0].units | length == 1) as $steady
  | [.[0].scenario, (.[0].kernel | scan("^[0-9]+[.][0-9]+")),
    (fixed | max_by(score(if $steady then .second_minute else .whole end)).rival | ltrimstr("60-")),
    (if $steady then against_fixed(.second_minute) else "" end), against_fixed(.whole)]
  | "| " + join(" | ") + " |")

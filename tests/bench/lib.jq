# SPDX-License-Identifier: GPL-2.0-or-later

# These skip the nulls in a list, and give null if nothing is left.
def median:
  map(values) | sort | if length == 0 then null else (.[length / 2 | floor] + .[(length - 1) / 2 | floor]) / 2 end;
def geomean: map(values) | if length == 0 then null else map(log) | add / length | exp end;
def spread: map(values) | if length < 2 then null else (max - min) / median end;

def growth(f): if length == 0 then null else (.[-1] | f) - (.[0] | f) end;

def ratio($a; $b): if $a == null or $b == null or $b == 0 then null else $a / $b end;

def pairs: range(1; length) as $i | .[$i - 1:$i + 1];

# Like group_by, but in the order of first appearance.
def groups_of(f): to_entries | group_by(.value | f) | sort_by(.[0].key) | map(map(.value));

# zswapsample's output to a list of objects. A line that was cut short is dropped.
def parse_series:
  split("\n")[:-1] | map(split("\t")) | .[0] as $names
  | .[1:] | map([$names, map(fromjson)] | transpose | map({(.[0]): .[1]}) | add);

def digits($count):
  if . == 0 then . else ($count - 1 - (fabs | log10 | floor)) as $e
    | if $e > 0 then (. * pow(10; $e) | round) / pow(10; $e) else (. / pow(10; -$e) | round) * pow(10; -$e) end
  end;

# For people.
def short: if . == null then "-" else digits(3) | tostring | sub("^(?<a>[0-9]+)(?<b>[0-9]{3})$"; "\(.a),\(.b)") end;
def times:
  if . == null then "-" elif . >= 9.995 then short
  else 100 * . | round | "\(. / 100 | floor).\(. % 100 + 100 | tostring[1:])" end;
def percent: "\(1000 * . | round / 10)%";

# zswapload's outputs, which are the input files, by unit.
def loads: [inputs | {(input_filename | sub(".*/"; "") | rtrimstr(".json")): .}] | add // {};

# A load's operations a second between two times on the guest's clock. A phase's seconds count from its own start.
def ops_rate($from; $to):
  [.phases[]? | select(.kind == "run") | . as $phase | (.ops_by_second | . + [$phase.ops - (add // 0)]) | to_entries[]
    | ($phase.start_seconds + .key) as $start | ([$start + 1, $phase.start_seconds + $phase.seconds] | min) as $stop
    | select($stop > $start and $stop > $from and $start < $to)
    | .value * (([$stop, $to] | min) - ([$start, $from] | max)) / ($stop - $start)]
  | (add // 0) / ($to - $from);

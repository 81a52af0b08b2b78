# SPDX-License-Identifier: GPL-2.0-or-later
# Trials to an SVG: a line for each scenario, a mark for each rival, on a logarithmic scale.
include "lib";
include "compare";

def colours: {zswapd: "#0072b2", "no zswap": "#d55e00", zram: "#009e73", "fixed limits": "#aaaaaa"};
def colour: colours[{off: "no zswap", module: "zswapd"}[.] // .] // colours["fixed limits"];
def text($x; $y; $anchor; $words): "<text x='\($x)' y='\($y)' text-anchor='\($anchor)'>\($words)</text>";
def line($x1; $y1; $x2; $y2; $colour): "<path d='M\($x1) \($y1)L\($x2) \($y2)' stroke='\($colour)'/>";
def dot($x; $y; $radius; $colour): "<circle cx='\($x)' cy='\($y)' r='\($radius)' fill='\($colour)'/>";

(rows | map(select(.cells.zswapd.whole_ratio))) as $rows
| [$rows[].cells[].whole_ratio | values] as $ratios
| ($ratios + [0.5] | min | log2 | floor) as $low
| ($ratios + [2] | max | log2 | ceil) as $high
| (44 + 20 * ($rows | length)) as $bottom
| def x: 160 + 620 * (log2 - $low) / ($high - $low) | round;

"<svg xmlns='http://www.w3.org/2000/svg' width='810' height='\($bottom + 45)' font-family='sans-serif' font-size='12'>",
"<rect width='100%' height='100%' fill='white'/>",
(colours | to_entries | to_entries[] | (166 + 120 * .key) as $x
  | dot($x; 20; 4; .value.value), text($x + 9; 24; "start"; .value.key)),
(range($low; $high + 1) | pow(2; .)
  | line(x; 40; x; $bottom; if . == 1 then "#444444" else "#e5e5e5" end), text(x; $bottom + 15; "middle"; "\(short)×")),
text(470; $bottom + 35; "middle"; "Work done in the whole run, against stock zswap"),
($rows | to_entries[] | (52 + 20 * .key) as $y | .value
  | text(150; $y + 4; "end"; "\(.scenario), \(.machine)"), line(160; $y; 780; $y; "#e5e5e5"),
    (.cells | (.zswapd | dot(.whole_ratio | x; $y; 6.5; colours.zswapd)),
      (del(.stock, .zswapd)[] | select(.whole_ratio) | dot(.whole_ratio | x; $y; 3.5; .rival | colour)))),
"</svg>"

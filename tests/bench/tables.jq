# SPDX-License-Identifier: GPL-2.0-or-later
# The summary as Markdown.
include "lib";

def table($title; $head; rows):
  [rows] | select(length > 0)
  | "### \($title)\n",
    (($head, ($head | map("---")), .[]) | "| \(map(if type == "string" then . else short end) | join(" | ")) |"),
    "";

def scaled($unit): if . then . / $unit else null end;
def rival: .rival + if .failed > 0 then " (\(.failed) failed)" else "" end;
def case: "\(.value | short) (\(.where))";

def targets:
  table("Targets"; ["Rival", "Target", "Bound", "Worst case", "Verdict"];
    .targets[] | select(.cases > 0)
    | [.rival, .text, "\(.sense) \(.worst.bound | short)", (.worst | case),
       if .verdict == "met" then "met" + if .cases > 1 then " in all \(.cases)" else "" end
       elif .cases == 1 then "**missed**"
       else "**missed** in \(.missed | length) of \(.cases): \(.missed | map(case) | join(", "))" end]),
  (.targets | map(select(.cases == 0)) | runs_of(.rival)[]
    | "Not run for `\(.[0].rival)`: \(map(.text | sub("^(?<c>[A-Z])(?=[a-z]{2})"; .c | ascii_downcase)) | join("; ")).\n");

def machines:
  map(select(.workload | test("^(build|guard|wakings)") | not)) | runs_of(.machine)[]
  | table("The \(.[0].machine) machine";
      ["Workload", "Rival", "Runs", "Settled, ops/s", "Range", "× stock", "Whole run, ops/s", "Settled p99, ms",
       "Whole p99, ms", "Swap I/O, MiB", "Settles in, s", "Knob writes", "Steal, %"];
      .[] | [.workload, rival, .runs, .settled_ops_per_second,
        (if .runs > 1 then "\(.lowest | short) to \(.highest | short)" else null end), .ratio, .ops_per_second,
        (.settled_p99_usec, .p99_usec | scaled(1000)), (.swap_io_bytes | scaled(1048576)), .settle_seconds,
        .knob_writes, (.steal_percent | if . then round else null end)]);

def wakings:
  table("A service's wakings";
    ["Machine", "Rival", "Runs", "Each waking, ops/s", "Its p99, ms", "Read from disk, MiB", "Written, MiB",
     "Batch fill, s", "Batch, ops/s"];
    .[] | select(.workload == "wakings") | def each(f): .parts | map(f | short) | join(" / ");
    [.machine, rival, .runs, each(.ops_per_second), each(.p99_usec | scaled(1000)),
     each(.disk_in_bytes | scaled(1048576)), (.app_disk_out_bytes | scaled(1048576)),
     .batch_seconds, .batch_ops_per_second]);

def jobs:
  table("Jobs of a fixed size";
    ["Machine", "Workload", "Rival", "Runs", "Time, s", "Spread, %", "Kernel time, s", "Swap I/O, MiB", "Knob writes"];
    .[] | select(.workload | test("^(build|guard)"))
    | [.machine, .workload, rival, .runs, .seconds, (.spread | scaled(0.01)), .kernel_seconds,
       (.swap_io_bytes | scaled(1048576)), .knob_writes]);

(.run | "zswapd \(.version) on \(.date): Linux \(.kernel) with \(.compressor), in QEMU \(.qemu) "
  + "(\(if .accelerator == "kvm" then "KVM" else "emulated" end)) on \(.cpu), \(.lanes) guests at a time."
  + if .config == "" then "" else " Extra configuration: `\(.config | gsub("\n"; "; "))`." end),
"\(.cells | map(.runs) | add) trials; the last \(.run.tail_seconds) s of a phase count as settled."
  + (.steal_percent | if .median then " The host lost \(.lowest // 0 | round) to \(.highest | round)% of its CPU to steal"
    + " in a trial (median \(.median | round)%)." else "" end)
  + if .usual_spread then " The median spread between repeats is \(.usual_spread * 100 | round)%.\n" else "\n" end,
targets,
(.cells | with_ratios | machines, wakings, jobs)

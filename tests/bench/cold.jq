# SPDX-License-Identifier: GPL-2.0-or-later
# One trial of tests/bench/cold to its figures.
include "lib";

def samples: parse_series | .[0].seconds as $zero | map(.seconds -= $zero);
def mib_at($seconds): first(.[] | select(.seconds >= $seconds - 1).memory / 1048576) // null;

($series | samples) as $all | ($baseline | samples) as $none | loads as $loads
| ([$all, $none | length] | min) as $n

# In percent of the time between two samples: PSI, or the CPU time beyond that of "none" if that is more.
| def stall($from; $to):
    $all[$from:$to + 1] | [growth(.psi_usec), growth(.cpu_usec) - ($none[$from:$to + 1] | growth(.cpu_usec))] as $usec
    | ($usec | max) / growth(.seconds) / 10000;
  def agent_cpu: growth(.agent_usec // 0) / growth(.seconds) / 10000;
{
  trial: $trial,
  minute_5_mib: ($all | mib_at(300)),
  minute_20_mib: ($all | mib_at(1200)),
  mean_mib: ($all | map(.memory) | add / length / 1048576),
  # From when the memory is filled.
  worst_stall_percent: ([range(4; $n - 30) | stall(.; . + 30)] | max),
  mean_stall_percent: stall(4; $n - 1),
  last_stall_percent: stall($n - 31; $n - 1),
  last_psi_percent: ($all[-31:] | growth(.psi_usec) / growth(.seconds) / 10000),
  agent_cpu_percent: ($all | agent_cpu),
  last_half_agent_cpu_percent: ($all[$n / 2 | floor:] | agent_cpu),
  written_mib: ($all | growth(.pswpout) / 256),
  job_seconds: $loads.job.seconds,
  p99_usec: $loads.client.phases[-1].p99_usec
} | with_entries(select(.value != null) | .value |= (numbers |= digits(3)))

# SPDX-License-Identifier: GPL-2.0-or-later
"""The figures of "reclaim = cold", from made-up samples."""

from zswapbench.commands.cold import figures_of, table_of


def samples_of(*, stalled=(), cpu_usec=0):
    """A sample comes every 10 s and has 1 MiB less. Each of the stalled ones follows a stall of 0.3 s."""
    return [
        {
            "seconds": 10 * n,
            "memory": (300 - n) << 20,
            "psi_usec": 300_000 * sum(at <= n for at in stalled),
            "cpu_usec": n * cpu_usec,
            "agent_usec": 0,
            "pswpout": 0,
        }
        for n in range(125)
    ]


def line_of(samples):
    return table_of([{"trial": "service.zswapd"} | figures_of(samples, samples_of(), {})]).splitlines()[-1]


def test_a_burst_shows_in_the_worst_five_minutes():
    assert line_of(samples_of(stalled=[50, 51])) == "| service | zswapd | 180 | 0.05 | 0.2 | - |"


def test_cpu_time_beyond_the_baseline_is_a_stall():
    assert line_of(samples_of(cpu_usec=10_000)) == "| service | zswapd | 180 | 0.1 | 0.1 | - |"

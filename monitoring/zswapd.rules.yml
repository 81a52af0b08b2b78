# SPDX-License-Identifier: GPL-2.0-or-later
# Prometheus alert rules for zswapd. Name this file under rule_files.
groups:
  - name: zswapd
    rules:
      - alert: ZswapdStopped
        # The textfile goes with the daemon. A machine that is down has alerts of its own.
        expr: |
          (max_over_time(zswapd_up[1d]) == 1 unless zswapd_up == 1) and on (job, instance) up == 1
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: "zswapd has stopped on {{ $labels.instance }}, or cannot write its metrics"
          description: "Run: systemctl status zswapd"

      - alert: ZswapdMetricsStale
        expr: time() - node_textfile_mtime_seconds{file=~"(.*/)?zswapd.prom"} > 900
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "zswapd's metrics on {{ $labels.instance }} are out of date"
          description: "The daemon may hang. Run: journalctl -u zswapd"

      - alert: ZswapDoctorError
        expr: zswapd_finding{severity="error"} == 1
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: "zswap or zswapd cannot work on {{ $labels.instance }}: {{ $labels.id }}"
          description: "Run: zswapctl doctor"

      - alert: ZswapDoctorWarning
        expr: zswapd_finding{severity="warning"} == 1
        for: 1h
        labels:
          severity: info
        annotations:
          summary: "zswap works worse than it should on {{ $labels.instance }}: {{ $labels.id }}"
          description: "Run: zswapctl doctor"

      - alert: ZswapdWritesRefused
        expr: increase(zswapd_write_errors_total[15m]) > 0
        for: 30m
        labels:
          severity: warning
        annotations:
          summary: "The kernel on {{ $labels.instance }} keeps refusing zswapd's decisions"
          description: "Run: zswapctl history"

      - alert: ZswapSwapNearlyFull
        expr: zswap_swap_used_bytes / zswap_swap_size_bytes > 0.9
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: "Swap on {{ $labels.instance }} is {{ $value | humanizePercentage }} full"
          description: "Pages in zswap hold swap slots too. Run: zswapctl doctor"

      - alert: ZswapMostSwapInsFromDisk
        # Below 1 MiB a second, the share does not matter.
        expr: |
          rate(zswap_disk_in_bytes_total[10m]) > 1048576
            and rate(zswap_disk_in_bytes_total[10m]) > rate(zswap_in_bytes_total[10m])
        for: 30m
        labels:
          severity: info
        annotations:
          summary: "{{ $labels.instance }} swaps in more from disk than from zswap"
          description: "Run: zswapctl cgroups"

      - alert: ZswapThrashing
        # A machine that does more work through the pool stalls more, so stalls count only without the daemon.
        expr: (rate(zswapd_lost_seconds_total[5m]) or rate(zswap_pressure_full_seconds_total[5m])) > 0.25
        for: 10m
        labels:
          severity: critical
        annotations:
          summary: "{{ $labels.instance }} waits for memory {{ $value | humanizePercentage }} of the time"
          description: "The load does not fit in RAM, even compressed. Run: zswapctl report"

      - alert: ZswapShortOfRam
        expr: zswapd_ram_short_bytes > 0 and increase(zswapd_lost_seconds_total[1d]) > 600
        for: 10m
        labels:
          severity: info
        annotations:
          summary: "{{ $labels.instance }} needs about {{ $value | humanize1024 }}B more RAM"
          description: "Programs waited over 10 minutes for memory in the last day. Run: zswapctl report"

      - alert: ZswapCostsTime
        expr: zswapd_saved_seconds < -600
        for: 10m
        labels:
          severity: info
        annotations:
          summary: "zswap costs more time than it saves on {{ $labels.instance }}"
          description: "Run: zswapctl report"

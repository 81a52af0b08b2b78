# SPDX-License-Identifier: GPL-2.0-or-later
# For "promtool test rules". Instance a has the trouble; the others come close and must stay quiet.
rule_files: [../zswapd.rules.yml]
evaluation_interval: 1m
tests:
  - name: a stopped daemon, but not a restart or a machine that is down
    interval: 1m
    input_series:
      - {series: 'zswapd_up{instance="a"}', values: 1x5 stale}
      - {series: 'up{instance="a"}', values: 1x60}
      - {series: 'zswapd_up{instance="b"}', values: 1x5 stale _x3 1x60}
      - {series: 'up{instance="b"}', values: 1x60}
      - {series: 'zswapd_up{instance="c"}', values: 1x5 stale}
      - {series: 'up{instance="c"}', values: 1x5 0x60}
    alert_rule_test:
      - {alertname: ZswapdStopped, eval_time: 12m, exp_alerts: []}
      - alertname: ZswapdStopped
        eval_time: 20m
        exp_alerts:
          - exp_labels: {instance: a, severity: warning}
            exp_annotations:
              summary: "zswapd has stopped on a, or cannot write its metrics"
              description: "Run: systemctl status zswapd"

  - name: a file that is not rewritten
    interval: 1m
    input_series:
      - {series: 'node_textfile_mtime_seconds{instance="a",file="/x/zswapd.prom"}', values: 0x60}
      - {series: 'node_textfile_mtime_seconds{instance="b",file="/x/zswapd.prom"}', values: 0+60x60}
      - {series: 'node_textfile_mtime_seconds{instance="b",file="/x/apt.prom"}', values: 0x60}
    alert_rule_test:
      - {alertname: ZswapdMetricsStale, eval_time: 15m, exp_alerts: []}
      - alertname: ZswapdMetricsStale
        eval_time: 25m
        exp_alerts:
          - exp_labels: {instance: a, severity: warning, file: /x/zswapd.prom}
            exp_annotations:
              summary: "zswapd's metrics on a are out of date"
              description: "The daemon may hang. Run: journalctl -u zswapd"

  - name: findings, by their severity
    interval: 1m
    input_series:
      - {series: 'zswapd_finding{instance="a",id="no-swap",severity="error"}', values: 1x90}
      - {series: 'zswapd_finding{instance="a",id="no-psi",severity="warning"}', values: 1x90}
      - {series: 'zswapd_finding{instance="b",id="no-module",severity="info"}', values: 1x90}
    alert_rule_test:
      - alertname: ZswapDoctorError
        eval_time: 15m
        exp_alerts:
          - exp_labels: {instance: a, severity: warning, id: no-swap}
            exp_annotations:
              summary: "zswap or zswapd cannot work on a: no-swap"
              description: "Run: zswapctl doctor"
      - {alertname: ZswapDoctorWarning, eval_time: 50m, exp_alerts: []}
      - alertname: ZswapDoctorWarning
        eval_time: 70m
        exp_alerts:
          - exp_labels: {instance: a, severity: info, id: no-psi}
            exp_annotations:
              summary: "zswap works worse than it should on a: no-psi"
              description: "Run: zswapctl doctor"

  - name: refusals that go on, but not a single one
    interval: 1m
    input_series:
      - {series: 'zswapd_write_errors_total{instance="a"}', values: 0+1x60}
      - {series: 'zswapd_write_errors_total{instance="b"}', values: 0x5 1x55}
    alert_rule_test:
      - alertname: ZswapdWritesRefused
        eval_time: 40m
        exp_alerts:
          - exp_labels: {instance: a, severity: warning}
            exp_annotations:
              summary: "The kernel on a keeps refusing zswapd's decisions"
              description: "Run: zswapctl history"

  - name: full swap, but not a machine without any
    interval: 1m
    input_series:
      - {series: 'zswap_swap_used_bytes{instance="a"}', values: 95x30}
      - {series: 'zswap_swap_size_bytes{instance="a"}', values: 100x30}
      - {series: 'zswap_swap_used_bytes{instance="b"}', values: 85x30}
      - {series: 'zswap_swap_size_bytes{instance="b"}', values: 100x30}
      - {series: 'zswap_swap_used_bytes{instance="c"}', values: 0x30}
      - {series: 'zswap_swap_size_bytes{instance="c"}', values: 0x30}
    alert_rule_test:
      - alertname: ZswapSwapNearlyFull
        eval_time: 20m
        exp_alerts:
          - exp_labels: {instance: a, severity: warning}
            exp_annotations:
              summary: "Swap on a is 95% full"
              description: "Pages in zswap hold swap slots too. Run: zswapctl doctor"

  - name: swap-ins from disk, but not a trickle or a minority
    interval: 1m
    input_series:
      - {series: 'zswap_disk_in_bytes_total{instance="a"}', values: 0+200000000x60}
      - {series: 'zswap_in_bytes_total{instance="a"}', values: 0+100000000x60}
      - {series: 'zswap_disk_in_bytes_total{instance="b"}', values: 0+4096x60}
      - {series: 'zswap_in_bytes_total{instance="b"}', values: 0x60}
      - {series: 'zswap_disk_in_bytes_total{instance="c"}', values: 0+200000000x60}
      - {series: 'zswap_in_bytes_total{instance="c"}', values: 0+900000000x60}
    alert_rule_test:
      - alertname: ZswapMostSwapInsFromDisk
        eval_time: 45m
        exp_alerts:
          - exp_labels: {instance: a, severity: info}
            exp_annotations:
              summary: "a swaps in more from disk than from zswap"
              description: "Run: zswapctl cgroups"

  - name: without the daemon, lasting stalls but not a burst
    interval: 1m
    input_series:
      - {series: 'zswap_pressure_full_seconds_total{instance="a"}', values: 0+30x30}
      - {series: 'zswap_pressure_full_seconds_total{instance="b"}', values: 0x14 0+50x3 150x12}
    alert_rule_test:
      - alertname: ZswapThrashing
        eval_time: 20m
        exp_alerts:
          - exp_labels: {instance: a, severity: critical}
            exp_annotations:
              summary: "a waits for memory 50% of the time"
              description: "The load does not fit in RAM, even compressed. Run: zswapctl report"

  # Each instance is a story of the benchmark, and goes on at the rates a minute that its last metrics gave.
  # The story "files" waited only while it began, and its figures allow no estimate of the time saved.
  - name: the stories
    interval: 1m
    input_series:
      - {series: 'zswapd_lost_seconds_total{instance="heap"}', values: 0+22.5x60}
      - {series: 'zswap_pressure_full_seconds_total{instance="heap"}', values: 0+24.5x60}
      - {series: 'zswapd_saved_seconds{instance="heap"}', values: 0-19.4x60}
      - {series: 'zswapd_ram_short_bytes{instance="heap"}', values: 150994944x60}
      - {series: 'zswapd_lost_seconds_total{instance="postgres"}', values: 0+24.2x60}
      - {series: 'zswap_pressure_full_seconds_total{instance="postgres"}', values: 0+15.4x60}
      - {series: 'zswapd_saved_seconds{instance="postgres"}', values: 0-1x60}
      - {series: 'zswapd_ram_short_bytes{instance="postgres"}', values: 436207616x60}
      - {series: 'zswapd_lost_seconds_total{instance="mornings"}', values: 0+1.2x60}
      - {series: 'zswap_pressure_full_seconds_total{instance="mornings"}', values: 0+1.3x60}
      - {series: 'zswapd_ram_short_bytes{instance="mornings"}', values: 251658240x60}
      - {series: 'zswapd_lost_seconds_total{instance="files"}', values: 0+14.2x3 42.6x56}
      - {series: 'zswap_pressure_full_seconds_total{instance="files"}', values: 0+9.5x3 28.5x56}
      - {series: 'zswapd_ram_short_bytes{instance="files"}', values: 184549376x60}
    alert_rule_test:
      - alertname: ZswapThrashing
        eval_time: 20m
        exp_alerts:
          - exp_labels: {instance: heap, severity: critical}
            exp_annotations:
              summary: "heap waits for memory 37.5% of the time"
              description: "The load does not fit in RAM, even compressed. Run: zswapctl report"
          - exp_labels: {instance: postgres, severity: critical}
            exp_annotations:
              summary: "postgres waits for memory 40.33% of the time"
              description: "The load does not fit in RAM, even compressed. Run: zswapctl report"
      - alertname: ZswapShortOfRam
        eval_time: 50m
        exp_alerts:
          - exp_labels: {instance: heap, severity: info}
            exp_annotations:
              summary: "heap needs about 144MiB more RAM"
              description: "Programs waited over 10 minutes for memory in the last day. Run: zswapctl report"
          - exp_labels: {instance: postgres, severity: info}
            exp_annotations:
              summary: "postgres needs about 416MiB more RAM"
              description: "Programs waited over 10 minutes for memory in the last day. Run: zswapctl report"
      - alertname: ZswapCostsTime
        eval_time: 50m
        exp_alerts:
          - exp_labels: {instance: heap, severity: info}
            exp_annotations:
              summary: "zswap costs more time than it saves on heap"
              description: "Run: zswapctl report"

  - name: stalls do not count while the daemon says that little time is lost
    interval: 1m
    input_series:
      - {series: 'zswapd_lost_seconds_total{instance="a"}', values: 0+6x30}
      - {series: 'zswap_pressure_full_seconds_total{instance="a"}', values: 0+28x30}
    alert_rule_test:
      - {alertname: ZswapThrashing, eval_time: 20m, exp_alerts: []}

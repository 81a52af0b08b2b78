# SPDX-License-Identifier: GPL-2.0-or-later
report_sources = files(
  'describe.c',
  'json-cgroups.c',
  'json-daemon.c',
  'json-status.c',
  'json.c',
  'metrics-table.c',
  'metrics-values.c',
  'metrics.c',
  'tally-json.c',
  'tally-log.c',
  'trace-decode.c',
  'trace-encode.c',
  'trace-fields.c',
  'trace-reader.c',
  'trace-writer.c',
)
report_deps = [policy_dep, record_dep, doctor_dep, json_c]
report_dep = declare_dependency(
  link_with: static_library(
    'report',
    report_sources,
    include_directories: includes,
    dependencies: report_deps,
  ),
  include_directories: includes,
  dependencies: report_deps,
)

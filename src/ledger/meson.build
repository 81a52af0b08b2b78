# SPDX-License-Identifier: GPL-2.0-or-later
ledger_sources = files(
  'dry-run.c',
  'ledger.c',
)
ledger_deps = [policy_dep]
ledger_dep = declare_dependency(
  link_with: static_library(
    'ledger',
    ledger_sources,
    include_directories: includes,
    dependencies: ledger_deps,
  ),
  include_directories: includes,
  dependencies: ledger_deps,
)

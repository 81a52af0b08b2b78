# SPDX-License-Identifier: GPL-2.0-or-later
doctor_sources = files(
  'check-cgroups.c',
  'check-kernel.c',
  'check-pool.c',
  'check-requests.c',
  'check-rules.c',
  'check-settings.c',
  'check-swap.c',
  'check-waiting.c',
  'check-writeback.c',
  'doctor.c',
  'wording.c',
)
doctor_deps = [config_dep, host_dep, setup_dep]
doctor_dep = declare_dependency(
  link_with: static_library(
    'doctor',
    doctor_sources,
    include_directories: includes,
    dependencies: doctor_deps,
  ),
  include_directories: includes,
  dependencies: doctor_deps,
)

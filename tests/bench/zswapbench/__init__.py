# SPDX-License-Identifier: GPL-2.0-or-later
"""The host's half of the benchmark. docs/benchmark.md has the method.

A scenario on a machine under a rival is a trial (plan), which runs as a guest case (guests). The files that it leaves
become a result (figures). Results are kept (record), compared (compare) and shown (tables, chart).
"""

# SPDX-License-Identifier: GPL-2.0-or-later
"""Each command is a module. Its docstring is its help, and main() returns its exit status."""

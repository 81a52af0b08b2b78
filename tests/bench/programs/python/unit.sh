# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash disable=SC2034,SC2154,SC2004 # it shares variables with ../../guest/units.sh
# Python with a large table of objects, as in a notebook.

prepare_python() { prepare_text; }

plan_python() { serve_records "python3 $programs/python/records.py"; }

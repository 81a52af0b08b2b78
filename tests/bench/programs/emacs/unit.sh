# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash disable=SC2034,SC2154,SC2004 # it shares variables with ../../guest/units.sh
# Emacs with many open buffers, and no display.

prepare_emacs() { prepare_text; }

plan_emacs() { serve_records "emacs -Q --script $programs/emacs/records.el"; }

# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash disable=SC2034,SC2154,SC2004 # it shares variables with ../../guest/units.sh
# A backup by tar. It writes to /dev/zero, since for /dev/null it would not read the files.

plan_tar() { run_command "tar -b 256 -cf /dev/zero -C /srv $name"; }

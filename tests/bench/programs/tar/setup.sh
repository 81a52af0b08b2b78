# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# Takes a unit's name and its size in MiB.
mkdir "/srv/$1"
head -c "$2M" <(yes) | split -b 4M - "/srv/$1/"

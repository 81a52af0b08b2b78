# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
javac -d /usr/local/lib/records Records.java

# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# Takes a unit's name and its size in MiB. Each step of pgbench's scale is 15 MiB.
version=$(ls /etc/postgresql)
chmod 755 /run
install -d -o postgres /run/postgresql
pg_ctlcluster --skip-systemctl-redirect "$version" main start
runuser -u postgres -- sh -ec "createdb $1; pgbench -q -i -s $(($2 / 15 + 1)) $1; psql $1 -c 'CREATE EXTENSION pg_prewarm'"
pg_ctlcluster --skip-systemctl-redirect "$version" main stop

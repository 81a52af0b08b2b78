# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash disable=SC2034,SC2154,SC2004 # it shares variables with ../../guest/units.sh
# The unit is pgbench, with four clients. The server is Debian's own service, as the package configures it.

# A server that has run for a while has its buffers full.
prepare_postgres() {
	local version
	version=$(ls /etc/postgresql)
	PATH=/usr/lib/postgresql/$version/bin:$PATH
	echo "127.0.0.1 localhost" >>/etc/hosts
	install -d -o postgres /run/postgresql
	systemctl start "postgresql@$version-main"
	servers[$name]=$(cgroup_of "postgresql@$version-main")
	runuser -u postgres -- psql "$name" -qc "SELECT pg_prewarm('pgbench_accounts'), pg_prewarm('pgbench_accounts_pkey')" >/dev/null
	chmod 777 "$results"
}

plan_postgres() {
	local options=(--no-vacuum --client=4 "--transactions=$((ops / 4))" "--random-seed=$seed" --protocol=prepared
		"--builtin=tpcb-like@$write" "--builtin=select-only@$((100 - write))" --log "--log-prefix=$results/$name.pgbench")
	((rate == 0)) || options+=("--rate=$rate")
	run_command "setpriv --reuid=postgres $(command -v pgbench) ${options[*]} $name"
}

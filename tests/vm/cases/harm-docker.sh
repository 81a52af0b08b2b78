# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash source-path=SCRIPTDIR
# A container with Docker's default limits and compressible data finishes, and writes no more to disk than on stock.
# The log gives its speed against stock.
# guests: main old
# clock: virtual
# shift: 2
# mem: 1024
# packages: docker.io
# timeout: 1500
# shellcheck source=lib/harm.sh
. "$SRC/tests/vm/cases/lib/harm.sh"

dockerd --iptables=false --ip6tables=false --bridge=none --storage-driver=vfs &>dockerd.log &
is_up() { docker info &>/dev/null; }
wait_for 120 is_up
mkdir root
ln -s usr/lib usr/lib64 root
tar -C root -c . | docker import - empty >/dev/null

# contain LIMIT SIZE RANDOM: sets `msec` to the time that the load took, and `written` to the pages sent to disk.
contain() {
	local before figures
	before=$(vmstat_field pswpout)
	figures=$(docker run --rm --network none --memory "$1" -v /usr:/usr:ro empty \
		/usr/local/bin/zswapload --quiet --size "$2" --random "$3" fill run:ops=20000,nops=18000) ||
		fail "a container of $2 in $1 did not finish under $RIVAL"
	msec=$(jq '[.phases[].seconds] | add * 1000 | round' <<<"$figures")
	written=$(($(vmstat_field pswpout) - before))
}

for load in '48M 76M 10' '100M 140M 10' '256M 380M 20'; do
	read -ra words <<<"$load"
	switch_to stock
	contain "${words[@]}"
	stock_msec=$msec stock_written=$written
	switch_to zswapd
	contain "${words[@]}"
	log "$load: $((100 * stock_msec / msec))% of stock's speed; $written pages to disk, and $stock_written on stock"
	((written <= stock_written)) || harm "$load wrote $written pages to disk, and $stock_written on stock"
done
assert_no_harm

log 'a container goes by its name'
docker run -d --name web --network none -v /usr:/usr:ro empty /usr/bin/sleep 100 >/dev/null
assert_json "$(zswapctl cgroups --json)" 'any(.cgroups[]; .name == "docker:web")'
docker rm -f web >/dev/null

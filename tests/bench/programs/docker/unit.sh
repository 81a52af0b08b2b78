# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash disable=SC2034,SC2154,SC2004 # it shares variables with ../../guest/units.sh
# Redis in a container, with the limits that "docker run --memory" gives. The unit is its client.

start_docker() {
	start_unit dockerd -p Type=notify dockerd --iptables=false --ip6tables=false --bridge=none --storage-driver=vfs
	# The guest has no network to fetch an image from, so the containers borrow its /usr.
	mkdir image
	ln -s usr/lib usr/lib64 image
	tar -C image -c . | docker import - empty >/dev/null
}

prepare_docker() {
	local id
	prepare_text
	[[ -d image ]] || start_docker
	id=$(docker run --detach --network none --memory "$(bytes "${memory:-0}")" -v /usr:/usr:ro -v /tmp:/tmp empty \
		/usr/bin/redis-server --port 0 --unixsocket "/tmp/$name" --save '')
	servers[$name]=$(cgroup_of "docker-$id.scope")
	wait_for 60 test -S "/tmp/$name"
}

plan_docker() { plan_redis; }

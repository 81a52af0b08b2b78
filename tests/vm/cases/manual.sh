# SPDX-License-Identifier: GPL-2.0-or-later
# Every configuration in the manual is valid, and every command in it runs, or is one that another test runs.
# clock: virtual
# shift: 2
# boot: own
# timeout: 600

# These need the source tree or another machine. The tests named beside them run them.
elsewhere=(
	'^tools/install'                                 # package-install
	'^sudo apt purge'                                # package-life
	'^tools/(package|image) |^kubectl '              # container-daemonset, with podman for kubectl
	'^git archive|makepkg|^rpmbuild|meson (set|ins)' # packaging/check
	'^tests/bench/'                                  # the benchmark's own tests
	'^zswapctl (top|replay|hibernation)|--root'      # ctl-top, config-replay, harm-hibernate, tests/cli
)

# blocks LANGUAGE: the text of each such block, ended by a NUL.
blocks() {
	awk -v fence="\`\`\`$1" '/^```$/ && inside { printf "%c", 0; inside = 0 } inside { print } $0 == fence { inside = 1 }' \
		"$SRC"/README.md "$SRC"/docs/*.md "$SRC"/docs/guides/*.md
}

manual_configurations() {
	awk '/^```$/ { if (text ~ /^\[(zswap|cgroup)/ && text !~ /\.\.\./) printf "%s%c", text, 0; text = ""; next } { text = text $0 "\n" }' \
		"$SRC"/man/*.scd
}

commands() {
	blocks sh | tr -d '\0'
	grep -h '^zswapctl [a-z]' "$SRC"/man/*.scd
}

runs_elsewhere() {
	local pattern
	for pattern in "${elsewhere[@]}"; do [[ ! $1 =~ $pattern ]] || return 0; done
	return 1
}

count=0
while IFS= read -rd '' text; do
	echo "$text" >example.conf
	zswapctl config check example.conf
	count=$((count + 1))
done < <(blocks ini && manual_configurations)
assert_num $count -ge 4 'the number of configurations'

start_unit postgresql@17-main -p Type=notify zswapload --quiet --size 20M fill ready sleep
count=0
while read -r command; do
	! runs_elsewhere "$command" || continue
	log "$command"
	# An earlier command may have undone the setup.
	systemctl start zswapd
	script -qec "bash -eo pipefail -c $(printf %q "${command//sudo /}")" /dev/null <<<y >output || fail "$command: $(<output)"
	count=$((count + 1))
done < <(commands)
assert_num $count -ge 20 'the number of commands'

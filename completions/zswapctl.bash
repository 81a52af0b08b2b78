# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# bash completion for zswapctl(1)

# _zswapctl_offer WORD...: those that match $cur. Not compgen -W, which would expand a cgroup's name.
_zswapctl_offer() {
	local word
	for word; do
		if [[ $word == "$cur"* ]]; then COMPREPLY+=("$word"); fi
	done
}

_zswapctl_files() {
	compopt -o filenames 2>/dev/null
	mapfile -t COMPREPLY < <(compgen "$1" -- "$cur")
}

# Paths and unit names, as zswapctl escapes them, quoted for the shell.
_zswapctl_cgroups() {
	local path name quoted
	while IFS= read -r path; do
		for name in "$path" "${path##*/}"; do
			printf -v quoted %q "$name"
			_zswapctl_offer "$quoted"
		done
	done < <("${COMP_WORDS[0]}" cgroups --names 2>/dev/null)
}

# man/update-keys writes the lists in these two.
_zswapctl_keys() {
	_zswapctl_offer \
		enabled \
		compressor \
		zpool \
		max_pool_percent \
		accept_threshold_percent \
		shrinker_enabled \
		huge_pages \
		swappiness \
		page_cluster \
		pool_floor_percent \
		pool_ceiling_percent \
		write_budget \
		hibernation_room \
		restore \
		interval \
		dry_run \
		log_level \
		textfile
}

_zswapctl_values() {
	case $1 in
	enabled) _zswapctl_offer auto keep yes no ;;
	compressor) _zswapctl_offer auto keep lz4 lz4hc lzo lzo-rle zstd deflate deflate-iaa 842 ;;
	zpool) _zswapctl_offer auto keep zsmalloc zbud z3fold ;;
	max_pool_percent) _zswapctl_offer auto keep ;;
	accept_threshold_percent) _zswapctl_offer auto keep ;;
	shrinker_enabled) _zswapctl_offer auto keep yes no ;;
	huge_pages) _zswapctl_offer auto keep ;;
	swappiness) _zswapctl_offer auto keep ;;
	page_cluster) _zswapctl_offer auto keep ;;
	write_budget) _zswapctl_offer none ;;
	hibernation_room) _zswapctl_offer yes no ;;
	restore) _zswapctl_offer auto no ;;
	dry_run) _zswapctl_offer yes no ;;
	log_level) _zswapctl_offer error warning notice info debug ;;
	textfile) _zswapctl_offer auto none ;;
	esac
}

_zswapctl_options() {
	_zswapctl_offer --help
	case $1 in
	'') _zswapctl_offer --version --json --root ;;
	status | doctor | config) _zswapctl_offer --json --root ;;
	cgroups) _zswapctl_offer --json --root --all --sort --names ;;
	setup) _zswapctl_offer --json --yes --dry-run --undo ;;
	top) _zswapctl_offer --all --sort ;;
	report) _zswapctl_offer --json --root --all --since --until ;;
	processes) _zswapctl_offer --json --root --all ;;
	history) _zswapctl_offer --json --all ;;
	kernel) _zswapctl_offer --json --for ;;
	set | writeback | reclaim) _zswapctl_offer --for ;;
	restore) _zswapctl_offer --force ;;
	drain) _zswapctl_offer --to ;;
	metrics) _zswapctl_offer --root ;;
	replay) _zswapctl_offer --json --config ;;
	esac
}

# _zswapctl_operand [COMMAND [OPERAND...]]: the one after those.
_zswapctl_operand() {
	case $#:${1-} in
	0: | 1:help)
		_zswapctl_offer status report cgroups processes top history doctor setup kernel set auto writeback \
			reclaim restore drain hibernation reload config metrics replay
		;;
	1:set) _zswapctl_keys ;;
	2:set) _zswapctl_values "$2" ;;
	1:auto)
		_zswapctl_keys
		_zswapctl_cgroups
		;;
	1:writeback | 1:reclaim | 1:restore | 1:drain | 1:processes) _zswapctl_cgroups ;;
	1:hibernation) _zswapctl_offer before after ;;
	2:writeback) _zswapctl_offer auto protect never always keep ;;
	2:reclaim) _zswapctl_offer none cold ;;
	1:config) _zswapctl_offer check show ;;
	2:config | 1:replay) _zswapctl_files -f ;;
	esac
}

_zswapctl() {
	local cur=${COMP_WORDS[COMP_CWORD]} pending='' word operands=()
	COMPREPLY=()

	# bash makes three words of --sort=name.
	[[ $cur != = ]] || cur=''
	for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
		case $pending:$word in
		*:=) ;;
		:--root | :--config | :--for | :--sort | :--to | :--since | :--until) pending=$word ;;
		:-*) ;;
		:*) operands+=("$word") ;;
		*) pending='' ;;
		esac
	done

	case $pending:$cur in
	--root:*) _zswapctl_files -d ;;
	--config:*) _zswapctl_files -f ;;
	--for:*) _zswapctl_offer 1min 10min 1h 1d ;;
	--since:* | --until:*) _zswapctl_offer yesterday today now ;;
	--to:*) _zswapctl_offer 0 5 10 20 ;;
	--sort:*) _zswapctl_offer name zswap ratio disk in out read stall ;;
	:-*) _zswapctl_options "${operands[0]-}" ;;
	*) _zswapctl_operand "${operands[@]}" ;;
	esac
}

complete -F _zswapctl zswapctl

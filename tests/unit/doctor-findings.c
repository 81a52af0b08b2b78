/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Each test edits a copy of captured/, which is a healthy Linux 6.12 with 50 MiB of db.service in zswap. */

#include <criterion/criterion.h>

#include "doctor/check.h"
#include "zswapctl/examine.h"

#define ON_DISK "key proc/meminfo SwapFree: 1700000 kB; key proc/vmstat pswpout 100000; "
#define FULL_POOL "key proc/meminfo Zswap: 146600 kB; key proc/meminfo Zswapped: 300000 kB; "
#define ZRAM_ONLY "sed -i 's,/dev/vdb,/dev/zram0,' proc/swaps; "
#define ZRAM_BESIDE \
    "echo '/dev/zram0 partition 1000 0 100' >>proc/swaps; key proc/meminfo SwapTotal: 2098148 kB; "
#define MADVISE "echo 'always [madvise] never' >$T/enabled; "
#define HUGE_OUT "key proc/vmstat thp_swpout 100; key proc/vmstat pswpout 51200; "
#define REJECTS "echo 30000 >$D/reject_compress_fail; echo 8574 >$D/reject_alloc_fail; "
#define DB_ON_DISK \
    ON_DISK "echo 400000000 | tee $C/system.slice/memory.swap.current >$DB/memory.swap.current; "
#define NO_SWAP "sed -i 2d proc/swaps; key proc/meminfo SwapTotal: 0 kB; key proc/meminfo SwapFree: 0 kB; "
#define OLD_KERNEL "rm $P/shrinker_enabled; find $C -name memory.zswap.writeback -delete; "

static char root[] = "/tmp/zswapd-doctor.XXXXXX";
static struct findings findings;
static struct sample sample;
static struct host *host;

static void shell(const char *script) {
    _cleanup_free_ char *line = NULL;

    cr_assert_gt(
        asprintf(&line,
                 "set -e; cd %s; P=sys/module/zswap/parameters D=sys/kernel/debug/zswap "
                 "T=sys/kernel/mm/transparent_hugepage C=sys/fs/cgroup; DB=$C/system.slice/db.service; "
                 "key() { grep -q \"^$2 \" $1; sed -i \"s/^$2 .*/$2 $3${4+ $4}/\" $1; }; "
                 "put() { mkdir -p \"${1%%/*}\"; echo \"$2\" >\"$1\"; }; "
                 "conf() { printf '%%s\\n' \"$@\" >etc/zswapd.conf; }; %s",
                 root, script),
        0);
    cr_assert_eq(system(line), 0, "%s", script);
}

static void set_up(void) {
    cr_assert(mkdtemp(root));
    shell("cp -R '" SOURCE_DIR "/tests/unit/captured/.' .; chmod -R u+w .");
}

static void tear_down(void) {
    host_freep(&host);
    shell("rm -rf \"$PWD\"");
}

TestSuite(doctor_findings, .init = set_up, .fini = tear_down, .timeout = 60);

static void edit(const char *script) {
    shell(script);
    host_freep(&host);
    cr_assert_eq(host_new(root, &host), 0);
    cr_assert_eq(host_sample(host, SAMPLE_CGROUPS | SAMPLE_ALL_CGROUPS, &sample), 0);
    examine(root, host, &sample, NULL, &findings);
}

static const struct finding *find(const char *name) {
    for (size_t i = 0; i < findings.n; i++)
        if (streq(finding_name(findings.items[i].id), name))
            return &findings.items[i];
    return NULL;
}

/* The finding is there, and no other is more than info. */
static void expect(const char *name, enum severity severity, const char *evidence, const char *command) {
    const struct finding *f = find(name);

    cr_assert(f, "no %s", name);
    cr_expect_eq(f->severity, severity, "%s is %s", name, severity_name(f->severity));
    cr_expect(strstr(f->message, evidence), "%s", f->message);
    cr_expect(strstr(f->fix, command), "%s", f->fix);
    for (const struct finding *other = findings.items; other < findings.items + findings.n; other++)
        cr_expect(other == f || other->severity == SEVERITY_INFO, "also: %s", other->message);

    cr_assert_eq(setenv("FIX", f->fix, 1), 0);
    shell("sh -nc \"$FIX\"");
}

#define FINDS(test, script, ...)  \
    Test(doctor_findings, test) { \
        edit(script);             \
        expect(__VA_ARGS__);      \
    }

#define CLEAR(test, script)                                           \
    Test(doctor_findings, test) {                                     \
        edit("mkdir sys/module/zswapmon; " script);                   \
        cr_assert_eq(findings.n, 0, "%s", findings.items[0].message); \
    }

/* clang-format off */
CLEAR(healthy, "")

FINDS(no_zswap, "rm -r sys/module/zswap $D; sed -i /^Zswap/d proc/meminfo",
      "no-zswap", SEVERITY_ERROR, "CONFIG_ZSWAP", "apt install")

FINDS(disabled, "echo N >$P/enabled", "disabled", SEVERITY_ERROR, "not running", "enable --now zswapd")
FINDS(disabled_at_boot, "echo N >$P/enabled; echo zswap.enabled=0 >proc/cmdline",
      "disabled", SEVERITY_ERROR, "kernel command line", "enabled = yes")
FINDS(disabled_by_config, "echo N >$P/enabled; conf enabled=no",
      "disabled", SEVERITY_WARNING, "enabled = no", "enabled = yes")

FINDS(no_swap, NO_SWAP,
      "no-swap", SEVERITY_ERROR, "no swap", SETUP_COMMAND)

#define SWAP_OF(kib) "key proc/meminfo SwapTotal: " kib " kB; key proc/meminfo SwapFree: " kib " kB; "
#define LIMITED "echo 50000000 >$DB/memory.max; echo 45000000 >$DB/memory.current; "

FINDS(listed_swap_is_missing, NO_SWAP "put etc/fstab '/swap-1 none swap sw 0 0'",
      "no-swap", SEVERITY_ERROR, "swap\\x2d1.swap, for /swap-1, is not active: that does not exist", SETUP_COMMAND)
FINDS(listed_swap_has_holes, "truncate -s 64M swapfile; put etc/fstab '/swapfile none swap defaults'",
      "swap-failed", SEVERITY_WARNING, "has holes", "'1s/^/#/' /etc/fstab")
FINDS(listed_swap_lacks_a_signature, "head -c 65536 /dev/urandom >s; put etc/systemd/system/swap.target.wants/s.swap What=/s",
      "swap-failed", SEVERITY_WARNING, "s.swap, for /s, is not active: that has no swap signature", "rm /etc/systemd/system/swap.target.wants/s.swap")
FINDS(listed_swap_has_an_old_uuid, "mkdir -p dev/disk; put etc/fstab 'UUID=12 none swap sw'",
      "swap-failed", SEVERITY_WARNING, "dev-disk-by\\x2duuid-12.swap", "/etc/fstab")
CLEAR(listed_swap_is_in_use, "mkdir -p dev/disk/by-uuid; ln -s ../../vdb dev/disk/by-uuid/12; "
      "printf '%s\\n' 'UUID=12 none swap sw' '#/old none swap sw' '/spare none swap noauto' >etc/fstab")

FINDS(swap_too_small_before_it_fills, SWAP_OF("102400"), "swap-small", SEVERITY_WARNING, "Add about", SETUP_COMMAND)
FINDS(swap_too_small_for_oomd, SWAP_OF("400000") "mkdir $C/system.slice/systemd-oomd.service",
      "swap-small", SEVERITY_WARNING, "systemd-oomd", SETUP_COMMAND)
CLEAR(the_same_swap_without_oomd, SWAP_OF("400000"))

FINDS(swappiness_0, LIMITED "put proc/sys/vm/swappiness 0", "swap-blocked", SEVERITY_WARNING, "At risk now: system.slice/db.service", "sysctl")
FINDS(no_swap_in_a_slice, LIMITED "echo 0 >$C/system.slice/memory.swap.max",
      "swap-blocked", SEVERITY_WARNING, "it is set on system.slice.", "echo max >/sys/fs/cgroup/system.slice/memory.swap.max")
FINDS(swap_limit_used_up, LIMITED "cp $DB/memory.swap.current $DB/memory.swap.max", "swap-blocked", SEVERITY_WARNING, "used up", "echo max")
FINDS(no_pool_in_a_cgroup, LIMITED "echo 0 >$DB/memory.zswap.max", "swap-blocked", SEVERITY_INFO, "straight to disk", "zswapctl cgroups")
CLEAR(no_swap_in_an_idle_cgroup, "echo 0 >$DB/memory.swap.max; sed -i 's/avg10=[0-9.]*/avg10=0.00/' $DB/memory.pressure")
FINDS(many_are_blocked, LIMITED "echo 0 >$DB/memory.swap.max; for i in 1 2 3 4; do cp -r $DB $C/u$i; echo ${i}00000000 >$C/u$i/memory.current; done",
      "swap-blocked", SEVERITY_WARNING, "and 2 more", "u4/memory.swap.max\necho max >/sys/fs/cgroup/u3/")
FINDS(many_have_writeback_off, "for i in 1 2 3 4; do cp -r $DB $C/u$i; echo ${i}00000000 >$C/u$i/memory.current; echo 0 >$C/u$i/memory.zswap.writeback; done",
      "writeback-off", SEVERITY_WARNING, "0 in 4 cgroups in all: u4 (381 MiB), u3", "u2/memory.zswap.writeback\n# The rest")
FINDS(oom_kill, "key proc/vmstat oom_kill 3; echo 'oom_kill 3' >$C/system.slice/memory.events; echo 'oom_kill 2' >$DB/memory.events",
      "oom-kill", SEVERITY_INFO, "3 processes for lack of memory since boot: 2 in or below system.slice/db.service, 1 in", "journalctl -k")
FINDS(cold_memory, "echo 300000000 >$DB/memory.swap.current; key $DB/memory.stat inactive_anon 90000000; key $DB/memory.stat zswpin 9; "
      "key $DB/memory.stat workingset_refault_anon 9; sed -i 's/avg10=[0-9.]*/avg10=0.00/' $DB/memory.pressure",
      "cold-memory", SEVERITY_INFO, "db.service (286 MiB)", "[cgroup system.slice/db.service]\\nreclaim = cold")

#define ASKED(test, script, evidence, command) FINDS(test, script, "not-in-force", SEVERITY_WARNING, evidence, command)
ASKED(zpool_fell_back, "echo zswap.zpool=z3fold >proc/cmdline", "zswap.zpool=z3fold, but it is zsmalloc", "# Correct")
ASKED(parameter_misspelt, "echo zswap.max_pool_precent=25 >proc/cmdline", "no such parameter", "# Correct")
ASKED(in_grub, "put etc/default/grub 'GRUB_CMDLINE_LINUX=\"quiet zswap.compressor=lz4\"'", "/etc/default/grub asks", "compressor = lz4")
ASKED(in_modprobe, "put etc/modprobe.d/z.conf 'options zswap enabled=1 max-pool-percent=30'", "built into", "max_pool_percent = 30")
ASKED(in_sysctl, "put etc/sysctl.d/z.conf 'vm.zswap.compressor = zstd'", "no sysctls", "compressor = zstd")
ASKED(in_tmpfiles, "put etc/tmpfiles.d/z.conf \"w /$P/max_pool_percent - - - - 35\"", "=35, but it is 20", "max_pool_percent = 35")
ASKED(in_sysfs_conf, "put etc/sysfs.conf 'module/zswap/parameters/compressor = lz4'", "/etc/sysfs.conf", "compressor = lz4")
ASKED(in_rc_local, "put etc/rc.local \"echo 1 >/$P/enabled; echo zstd | tee /$P/compressor\"", "compressor=zstd", "compressor = zstd")
CLEAR(asked_and_in_force, "echo 'zswap.enabled zswap.max_pool_percent=9 zswap.max_pool_percent=20' >proc/cmdline; "
      "put etc/default/grub '#X=zswap.zpool=zbud'; put etc/tmpfiles.d/z.conf \"w /$P/enabled - - - - 1\"")

FINDS(zram_behind_zswap, ZRAM_ONLY, "zram", SEVERITY_WARNING, "compressed twice", SETUP_COMMAND)
FINDS(zram_beside_disk, ZRAM_BESIDE "echo N >$P/enabled",
      "zram", SEVERITY_WARNING, "coldest pages", SETUP_COMMAND)
FINDS(zram_alone, ZRAM_ONLY "echo N >$P/enabled", "zram", SEVERITY_INFO, "right in front", SETUP_COMMAND)

FINDS(swap_nearly_full, "key proc/meminfo SwapTotal: 52000 kB; key proc/meminfo SwapFree: 500 kB; "
      "sed -i s/2097148/52000/ proc/swaps",
      "swap-small", SEVERITY_WARNING, "about 444 MiB more", SETUP_COMMAND)
FINDS(swap_below_limit, "key proc/meminfo SwapTotal: 102400 kB; key proc/meminfo SwapFree: 50900 kB; "
      "sed -i s/2097148/102400/ proc/swaps",
      "swap-small", SEVERITY_WARNING, "limit of 143 MiB", SETUP_COMMAND)

FINDS(pool_full, ON_DISK FULL_POOL, "pool-full", SEVERITY_WARNING,
      "(150056960 bytes) and opens again only at 129 MiB (135049216 bytes)", "echo 32 >")
FINDS(pool_full_and_fixed, ON_DISK FULL_POOL "conf max_pool_percent=20",
      "pool-full", SEVERITY_WARNING, "143 MiB", "max_pool_percent = 32")
FINDS(pool_closed_in_band, ON_DISK FULL_POOL "key proc/meminfo Zswap: 140000 kB; echo 9 >$D/pool_limit_hit",
      "pool-full", SEVERITY_WARNING, "takes 137 MiB", "echo 31 >")
FINDS(pool_shut_by_threshold, ON_DISK "echo 1 >$P/accept_threshold_percent; echo 9 >$D/pool_limit_hit",
      "pool-full", SEVERITY_WARNING, "only at 1.4 MiB", "accept_threshold_percent = 90")
FINDS(pool_full_but_disk_unused, ON_DISK FULL_POOL "key proc/vmstat pswpout 0",
      "pool-full", SEVERITY_INFO, "holds 0 B", "echo 32 >")
CLEAR(pool_never_closed, ON_DISK FULL_POOL "key proc/meminfo Zswap: 140000 kB")
CLEAR(pool_was_full_once, ON_DISK "echo 99999 >$D/pool_limit_hit")

FINDS(thp, ON_DISK HUGE_OUT, "thp-bypass", SEVERITY_WARNING, "80% of", "madvise")
FINDS(thp_long_ago, HUGE_OUT, "thp-bypass", SEVERITY_INFO, "200 MiB", "split_huge_pages")
CLEAR(thp_trivial, ON_DISK "key proc/vmstat thp_swpout 2; key proc/vmstat zswpout 0")
CLEAR(thp_small_share, ON_DISK HUGE_OUT "key proc/vmstat zswpout 9999999")
CLEAR(thp_turned_off, ON_DISK HUGE_OUT "echo 'always madvise [never]' >$T/enabled")
CLEAR(thp_only_on_request, ON_DISK HUGE_OUT MADVISE)
FINDS(thp_requested, ON_DISK HUGE_OUT MADVISE "key $C/system.slice/memory.stat anon_thp 209715200", "thp-bypass", SEVERITY_WARNING, "still hold", "never")
FINDS(thp_locked_down, ON_DISK HUGE_OUT MADVISE "key $C/system.slice/memory.stat anon_thp 209715200; put sys/kernel/security/lockdown 'none [integrity]'", "thp-bypass", SEVERITY_WARNING, "restart the programs", "never")
CLEAR(thp_supported, ON_DISK HUGE_OUT "put $T/hugepages-2048kB/stats/zswpout 0")

FINDS(rejects, DB_ON_DISK REJECTS, "incompressible", SEVERITY_WARNING, "rejected 75%",
      "echo 0 >/sys/fs/cgroup/system.slice/db.service/memory.zswap.max")
FINDS(rejects_long_ago, REJECTS, "incompressible", SEVERITY_INFO, "151 MiB", "zswapctl cgroups")
FINDS(stored_as_is, "key proc/meminfo Zswap: 52000 kB; key $DB/memory.stat zswap 52666368",
      "incompressible", SEVERITY_WARNING, "system.slice/db.service", "memory.zswap.max")
CLEAR(pool_with_holes, "key proc/meminfo Zswap: 52000 kB")
CLEAR(rejects_trivial, ON_DISK "echo 100 >$D/reject_compress_poor; key proc/vmstat zswpout 1")
CLEAR(rejects_of_writeback, ON_DISK "echo 999999 >$D/reject_reclaim_fail")
CLEAR(rejects_opted_out, DB_ON_DISK REJECTS "echo 0 >$DB/memory.zswap.max")

FINDS(writeback_parent, "echo 0 >$C/system.slice/memory.zswap.writeback", "writeback-off", SEVERITY_WARNING,
      "0 in system.slice, so it cannot swap to disk, nor can the 1 below it, such as system.slice/db.service",
      "echo 1 >/sys/fs/cgroup/system.slice/memory.zswap.writeback")
FINDS(writeback_root, "echo 0 >$C/memory.zswap.writeback",
      "writeback-off", SEVERITY_WARNING, "root cgroup", "echo 1 >/sys/fs/cgroup/memory.zswap.writeback")
FINDS(writeback_never, "echo 0 >$DB/memory.zswap.writeback; conf '[cgroup db.service]' writeback=never",
      "writeback-off", SEVERITY_INFO, "can stall", "config show")

FINDS(fallback, "echo 'zswap.compressor=lz4 zswap.compressor=\"zstd\" -- zswap.compressor=lzo' >proc/cmdline",
      "compressor-fallback", SEVERITY_WARNING, "zstd, but lzo runs", "compressor = zstd")
CLEAR(fallback_overruled, "echo zswap.compressor=zstd >proc/cmdline; conf compressor=lzo")
CLEAR(fallback_not_a_name, "echo \"zswap.compressor=a';b\" >proc/cmdline")

FINDS(zbud, "echo zbud >$P/zpool", "zpool", SEVERITY_INFO, "at most two", "zpool = zsmalloc")
FINDS(old_zsmalloc, OLD_KERNEL, "zpool", SEVERITY_INFO, "cannot move old pages", "zpool = zbud")
FINDS(zpool_gone, "rm $P/zpool; conf zpool=z3fold", "zpool", SEVERITY_WARNING, "z3fold", "zpool = keep")
FINDS(zpool_gone_at_boot, "rm $P/zpool; echo zswap.zpool=zbud >proc/cmdline",
      "zpool", SEVERITY_INFO, "zswap.zpool=zbud", "boot loader")

FINDS(no_psi, "rm -r proc/pressure; put usr/sbin/update-grub ''",
      "no-psi", SEVERITY_WARNING, "CONFIG_PSI", "psi=1\"' >>/etc/default/grub.d/")
FINDS(psi_off, ": >proc/pressure/memory; echo psi=0 >proc/cmdline; put usr/sbin/grubby ''",
      "no-psi", SEVERITY_WARNING, "psi=0", "--args=psi=1")

FINDS(cgroup_v1, "rm -r $C; put $C/memory/memory.limit_in_bytes 1",
      "cgroup-v1", SEVERITY_WARNING, "cgroup v1", "systemd.unified_cgroup_hierarchy=1")
FINDS(cgroup_hybrid, "mv $C v2; mkdir $C; mv v2 $C/unified; put $C/systemd/tasks 1",
      "cgroup-v1", SEVERITY_WARNING, "cgroup v1", "systemd.unified_cgroup_hierarchy=1")
FINDS(no_memcg, "rm -r $C; echo cgroup_disable=cpu,memory >proc/cmdline",
      "cgroup-v1", SEVERITY_INFO, "command line", "cgroup_disable=memory")

FINDS(old_kernel, OLD_KERNEL, "old-kernel", SEVERITY_INFO,
      "to disk. This kernel has no memory.zswap.writeback", "linux-image-6.12")

FINDS(no_module, "", "no-module", SEVERITY_INFO, "histograms", "modprobe zswapmon")
FINDS(secure_boot, "put sys/kernel/security/lockdown 'none [integrity] confidentiality'",
      "no-module", SEVERITY_INFO, "Secure Boot", "mokutil --import")

#define RELEASE(text) "put proc/sys/kernel/osrelease " text "; "
#define UNIT(lines) "put etc/systemd/system/z.service \"$(printf '%s\\n' " lines ")\"; "
#define ENABLED "put etc/systemd/system/multi-user.target.wants/z.service ''; "
#define KUBELET "put var/lib/kubelet/config.yaml 'kind: KubeletConfiguration'; "
#define GRUB "put etc/default/grub 'GRUB_CMDLINE_LINUX_DEFAULT=\"zswap.compressor=lz4\"'; "

FINDS(system_container, NO_SWAP "put run/systemd/container lxc", "container", SEVERITY_ERROR, "its host", "# Install zswapd on the host")
FINDS(docker_container, NO_SWAP "touch .dockerenv", "container", SEVERITY_ERROR, "its host", "# Install zswapd on the host")
FINDS(wsl_without_zswap, "rm -r sys/module/zswap; " RELEASE("5.15.167.4-microsoft-standard-WSL2"), "no-zswap", SEVERITY_ERROR, "WSL", ".wslconfig")
FINDS(wsl_without_swap, NO_SWAP RELEASE("6.6.87.2-microsoft-standard-WSL2"), "no-swap", SEVERITY_ERROR, "WSL", ".wslconfig")
FINDS(zvol, "sed -i s,/dev/vdb,/dev/zd16, proc/swaps", "swap-on-zfs", SEVERITY_WARNING, "/dev/zd16", "# Put swap on a partition")
FINDS(kubelet, NO_SWAP KUBELET "echo N >$P/enabled", "no-swap", SEVERITY_INFO, "kubelet forbids", "failSwapOn: false in /var/lib/kubelet/config.yaml")
FINDS(kubelet_allows, NO_SWAP KUBELET "echo 'failSwapOn: False' >>var/lib/kubelet/config.yaml", "no-swap", SEVERITY_ERROR, "no swap", SETUP_COMMAND)
FINDS(kubelet_allows_elsewhere, NO_SWAP KUBELET "put etc/default/kubelet 'ARGS=\"--config /k.json\"'; echo '{\"failSwapOn\":false}' >k.json",
      "no-swap", SEVERITY_ERROR, "no swap", SETUP_COMMAND)
FINDS(kubelet_flag_wins, NO_SWAP KUBELET "echo 'failSwapOn: false' >>var/lib/kubelet/config.yaml; put etc/default/kubelet A=--fail-swap-on=true",
      "no-swap", SEVERITY_INFO, "kubelet forbids", "failSwapOn")
CLEAR(pods_may_not_swap, LIMITED "mv $DB $C/kubepods.slice; echo 0 >$C/kubepods.slice/memory.swap.max")
FINDS(swap_high_is_the_limit, LIMITED "echo 0 >$DB/memory.swap.high", "swap-blocked", SEVERITY_WARNING, "is 0", "db.service/memory.swap.high")
FINDS(swap_limit_of_a_unit, LIMITED "echo 0 >$DB/memory.swap.max", "swap-blocked", SEVERITY_WARNING, "is 0", "set-property -- db.service MemorySwapMax=infinity")

CLEAR(stop_line, UNIT("\"ExecStart=sh -c 'echo Y >/$P/enabled'\" 'ExecStop=sh -c \\' \"'echo 5 >/$P/max_pool_percent'\"") ENABLED)
CLEAR(unit_not_enabled, UNIT("\"ExecStart=sh -c 'echo 5 >/$P/max_pool_percent'\""))
ASKED(unit_enabled, UNIT("\"ExecStart=sh -c 'echo 5 >/$P/max_pool_percent'\"") ENABLED, "z.service asks", "max_pool_percent = 5")
ASKED(grub_replaced, GRUB "put etc/default/grub.d/p.cfg 'export GRUB_CMDLINE_LINUX_DEFAULT=quiet'", "line 1 of /etc/default/grub.d/p.cfg replaces", "compressor = lz4")
ASKED(grub_extended, GRUB "put etc/default/grub.d/p.cfg 'GRUB_CMDLINE_LINUX_DEFAULT=\"${GRUB_CMDLINE_LINUX_DEFAULT} a\"'; put etc/default/grub.d/q.cfg GRUB_CMDLINE_LINUX=b",
      "a reboot", "compressor = lz4")
ASKED(switch_as_spelt, "put etc/modprobe.d/z.conf 'options zswap shrinker_enabled=Y'", "shrinker_enabled=Y, but it is N", "shrinker_enabled = Y")
ASKED(later_drop_in, GRUB "put etc/zswapd.conf.d/local.conf compressor=auto", "a reboot", "etc/zswapd.conf.d/local.conf")
FINDS(no_fix_turns_zswap_off, "put etc/modprobe.d/z.conf 'options zswap enabled=0'", "not-in-force", SEVERITY_INFO, "enabled=0, but it is 1", "# Correct")

FINDS(rule_misspelt, "conf '[cgroup system.slice/dv.service]' writeback=protect", "unused-rule", SEVERITY_WARNING, "did you mean \"db.service\"", "sed -i")
FINDS(rule_for_a_night_job, "conf '[cgroup backup]' writeback=always", "unused-rule", SEVERITY_INFO, "zswapd.conf:2: the rule for \"backup\"", "# Correct")
FINDS(rule_by_another_name, "mv $DB $C/mariadb.service; conf '[cgroup mysql]' restore=no", "unused-rule", SEVERITY_WARNING, "mariadb.service", "sed -i")
CLEAR(rule_for_instances, "mv $DB $C/postgresql@15-main.service; conf '[cgroup postgresql.service]' restore=no '[cgroup postgresql@]' reclaim=none")

FINDS(module_not_built, RELEASE("6.1.0-1-amd64") "put usr/src/zswapd-" ZSWAPD_VERSION "/dkms.conf ''", "no-module", SEVERITY_INFO, "headers", "dkms install")
FINDS(kernel_of_a_board, OLD_KERNEL RELEASE("6.1.0-rpi7-rpi-v8") "put boot/firmware/cmdline.txt ''; rm -r proc/pressure", "no-psi", SEVERITY_WARNING, "psi=1", "cmdline.txt")
FINDS(config_keeps_zswap_off, "echo N >$P/enabled; conf compresor=lz4", "config", SEVERITY_ERROR, "cannot start", "config check")
FINDS(bad_config, "conf '[zswap]' compresor=lz4", "config", SEVERITY_ERROR, "zswapd.conf:2:", "+2 /")
FINDS(foreign_config, "conf SWAP_SIZE=4G", "config", SEVERITY_ERROR, "zram", "/etc/zswapd.conf.zram")
/* clang-format on */

Test(doctor_findings, nothing_is_advised_that_cannot_be_installed) {
    edit(OLD_KERNEL RELEASE("6.5.13-1-pve"));
    cr_expect_not(find("no-module"));
    cr_expect_not(strstr(find("old-kernel")->fix, "apt"));
}

Test(doctor_findings, the_fix_corrects_a_rule) {
    edit("conf '[cgroup /sys/fs/cgroup/system.slice/dv.service]' writeback=protect '[cgroup \"dbb\"]' "
         "restore=no");
    expect("unused-rule", SEVERITY_WARNING, "dbb", "sed -i");
    edit("sh -ec \"systemctl() { :; }; $FIX\"");
    cr_expect_not(find("unused-rule"), "%s", getenv("FIX"));
}

Test(doctor_findings, gravest_first) {
    edit("rm -r proc/pressure; echo zbud >$P/zpool; echo N >$P/enabled");
    cr_assert_eq(findings.n, 4);
    cr_expect_eq(findings.items[0].id, FINDING_DISABLED);
    cr_expect_eq(findings.items[1].id, FINDING_NO_PSI);
    cr_expect_eq(findings.items[2].id, FINDING_ZPOOL);
}

static bool shields_all(_unused_ const void *userdata, _unused_ size_t cgroup) {
    return true;
}

static void examine_in_daemon(const char *key, const char *value) {
    _cleanup_(config_freep) struct config *config = NULL;
    struct config_error error;
    static const struct facts facts;

    cr_assert_eq(config_new(&config), 0);
    cr_assert_eq(config_set(config, key, value, &error), 0);
    doctor_examine(
        &(struct doctor_input){&sample, &facts, &(struct outlook){0}, config, .shielded = shields_all},
        &findings);
}

Test(doctor_findings, guarded_cgroup_is_fine) {
    edit("echo 0 >$DB/memory.zswap.writeback");
    cr_assert(find("writeback-off"));
    examine_in_daemon("enabled", "auto");
    cr_assert_not(find("writeback-off"));
}

Test(doctor_findings, outside_change) {
    edit("echo 33 >$P/max_pool_percent; echo lz4 >$P/compressor");
    sample.held_knobs = 1 << KNOB_MAX_POOL_PERCENT | 1 << KNOB_COMPRESSOR;
    examine_in_daemon("compressor", "zstd");
    expect("outside-change", SEVERITY_INFO, "compressor to lz4, max_pool_percent to 33",
           "zswapctl auto compressor\nzswapctl auto max_pool_percent");
}

Test(doctor_findings, compressor_refused) {
    edit("");
    examine_in_daemon("compressor", "zstd");
    expect("compressor-fallback", SEVERITY_WARNING, "zstd, but lzo", "compressor = keep");
}

Test(doctor_findings, steered_pool_warns_only_at_its_ceiling) {
    edit(ON_DISK FULL_POOL);
    examine_in_daemon("pool_ceiling_percent", "50");
    expect("pool-full", SEVERITY_INFO, "when that pays", "set max_pool_percent 32 --for");
    examine_in_daemon("pool_ceiling_percent", "20");
    expect("pool-full", SEVERITY_WARNING, "has reached", "pool_ceiling_percent = 32");
}

static void expect_printable(const char *text, const char *also) {
    for (const char *p = text; *p; p++)
        cr_assert((*p >= ' ' && *p <= '~') || strchr(also, *p), "%s", text);
}

Test(doctor_findings, every_byte_survives_the_shell) {
    for (int byte = 1; byte < 256; byte++)
        for (int odd = 0; odd < 2; odd++) {
            const char raw[] = {'-', (char)byte, odd ? '\'' : ' ', '1', '\0'};
            char script[1024];

            expect_printable(shell_word(raw).text, "");
            cr_assert_eq(setenv("RAW", raw, 1), 0);
            snprintf(script, sizeof(script), "test \"$RAW\" = %s", shell_word(raw).text);
            cr_assert_eq(system(script), 0, "%s", script);
        }
}

/* Runs the fix with the copy in place of /sys. */
static void fix_cgroup_named(const char *name) {
    cr_assert_eq(setenv("NAME", name, 1), 0);
    edit("cp -R $DB \"$C/$NAME\"; echo 0 >\"$C/$NAME/memory.zswap.writeback\"");
    expect("writeback-off", SEVERITY_WARNING, "is 0 in", "memory.zswap.writeback");
    expect_printable(find("writeback-off")->message, "");
    expect_printable(find("writeback-off")->fix, "\n");
    edit("sh -ec \"$(printf %s \"$FIX\" | sed 's,/sys/fs,sys/fs,')\"; test ! -e made");
    cr_assert_not(find("writeback-off"), "%s", getenv("FIX"));
}

Test(doctor_findings, odd_cgroup_names_stay_names) {
    char long_name[250] = "";

    fix_cgroup_named("a\\x2db $(touch made) `touch made` \"*\"");
    fix_cgroup_named("';touch made;' \xff\x1b[31m %s\\");
    fix_cgroup_named(memset(long_name, 0xfe, sizeof(long_name) - 1));
}

Test(doctor_findings, no_command_is_cut_short) {
    edit("for i in $(seq 10 69); do cp -R $DB $C/unit$i; echo 0 >$C/unit$i/memory.zswap.writeback; done");
    expect("writeback-off", SEVERITY_WARNING, "0 in 60 cgroups", "echo 1 >");
    shell("! printf '%s\\n' \"$FIX\" | grep -vx -e '# .*' -e 'echo 1 "
          ">/sys/fs/cgroup/unit../memory.zswap.writeback'");
}

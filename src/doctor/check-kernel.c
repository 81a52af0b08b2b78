/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the kernel lacks. */

#include "doctor/check.h"

void check_container(const struct doctor_input *in, struct finding *f) {
    if (!is_bystander(in))
        return;

    struct obstacle obstacle = kind_obstacle(in->sample, in->facts);
    f->severity = SEVERITY_ERROR;
    say(f, "%s What is seen of them from here may be wrong, and zswapd cannot steer them.",
        obstacle.why.text);
    fix(f, "%s", obstacle.advice.text);
}

void check_no_zswap(const struct doctor_input *in, struct finding *f) {
    if (in->sample->zswap.present == 1)
        return;
    f->severity = SEVERITY_ERROR;
    say(f, "This kernel has no zswap: " PARAMETERS_DIR " is missing. It was built without CONFIG_ZSWAP, so "
           "zswap.enabled=1 on its command line does nothing.");
    if (kind_of(in)->host == HOST_WSL) {
        say(f, " On WSL the kernel comes from Windows, and one that is installed in here is never booted.");
        fix(f, "# In Windows, run \"wsl --update\", or name a kernel that has zswap with kernel= in "
               ".wslconfig.");
        return;
    }
    if (kind_of(in)->has_debians_kernel)
        fix(f, "apt install \"linux-image-$(dpkg --print-architecture)\"");
    fix(f, "grep CONFIG_ZSWAP=y /boot/config-*");
    fix(f, "# Boot a kernel that this lists. If there is none, install one.");
}

void check_no_psi(const struct doctor_input *in, struct finding *f) {
    if (known(in->sample->pressure.some_usec))
        return;
    f->severity = SEVERITY_WARNING;
    say(f,
        "/proc/pressure/memory gives nothing: %s. zswapd still steers from /proc/vmstat, but sees "
        "pressure later.",
        in->facts->boot_no_psi ? "the kernel command line has psi=0"
                               : "the kernel needs psi=1 on its command line, or lacks CONFIG_PSI");
    fix_boot_argument(in, f, "psi=1");
}

void check_cgroup_v1(const struct doctor_input *in, struct finding *f) {
    enum cgroup_support support = in->sample->cgroup_support;

    if (support == CGROUP_V1) {
        f->severity = SEVERITY_WARNING;
        say(f, "This machine runs on cgroup v1.");
        fix_boot_argument(in, f, "systemd.unified_cgroup_hierarchy=1");
    } else if (support != CGROUP_NONE) {
        return;
    } else if (in->facts->boot_no_memcg) {
        say(f, "The kernel command line turns the memory controller off.");
        /* A Raspberry Pi's firmware adds that argument, and only its kernel has one that outranks it. */
        if (kind_of(in)->bootloader == BOOTLOADER_CMDLINE_TXT)
            fix_boot_argument(in, f, "cgroup_enable=memory");
        else
            fix(f,
                "# In the boot loader, take cgroup_disable=memory off the kernel command line, then reboot.");
    } else {
        say(f, "No memory controller is to be seen under /sys/fs/cgroup.");
        fix(f, "# Boot a kernel with CONFIG_MEMCG, and mount cgroup2 on /sys/fs/cgroup.");
    }
    say(f, " The pool is still tuned, but per-cgroup figures and writeback control are off.");
}

void check_old_kernel(const struct doctor_input *in, struct finding *f) {
    bool no_shrinker = !known(in->sample->zswap.shrinker_enabled);
    bool no_writeback = in->sample->cgroup_support == CGROUP_NO_WRITEBACK;

    if (!no_shrinker && !no_writeback)
        return;
    if (no_shrinker)
        say(f,
            "This kernel has no shrinker_enabled, so zswapd cannot move cold pages from the pool to disk. ");
    if (no_writeback)
        say(f, "This kernel has no memory.zswap.writeback, so zswapd cannot keep a cgroup off the disk. ");
    say(f, "The pool's limit is still tuned.");
    if (kind_of(in)->is_debian_12 && kind_of(in)->has_debians_kernel)
        fix(f, "apt install \"linux-image-6.12-$(dpkg --print-architecture)\"");
    fix(f, "# Boot Linux 6.11 or later.");
}

void check_no_module(const struct doctor_input *in, struct finding *f) {
    if (in->sample->module.loaded || in->facts->module_loaded || kind_of(in)->module == MODULE_NOT_INSTALLED)
        return;
    say(f, "The optional zswapmon module (package zswapd-dkms) is not loaded, so there are no latency and "
           "size histograms, no estimate of the hit rate by pool size, and no rejects by cgroup.");
    if (kind_of(in)->module == MODULE_NOT_BUILT) {
        say(f, " DKMS has not built it for this kernel, which takes the kernel's headers.");
        fix(f, kind_of(in)->has_debians_kernel ? "apt install \"linux-headers-$(uname -r)\""
                                               : "# Install the headers of this kernel.");
        fix(f, "dkms install zswapd/" ZSWAPD_VERSION);
    }
    if (in->facts->signed_modules_only) {
        say(f, " This kernel takes signed modules only, as under Secure Boot. DKMS signs the module with a "
               "key of its own, which must be enrolled once.");
        fix(f, "echo zswapmon >/etc/modules-load.d/zswapmon.conf");
        fix(f, "mokutil --import /var/lib/dkms/mok.pub");
        fix(f, "# Then reboot, and choose Enroll MOK on the console.");
    } else {
        fix(f, "modprobe zswapmon && echo zswapmon >/etc/modules-load.d/zswapmon.conf");
    }
}

/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "host/kind.h"

#include <fcntl.h>
#include <limits.h>

#include "base/file.h"
#include "base/macro.h"

struct release kernel_release(int root_fd) {
    struct release release;

    if (read_file_at(root_fd, "proc/sys/kernel/osrelease", release.text, sizeof(release.text)) < 0)
        return (struct release){""};
    release.text[strcspn(release.text, "\n")] = '\0';
    return release;
}

static enum host_kind find_host(int root_fd, const char *release) {
    char manager[64];

    /* A container on WSL has that kernel too, but is first of all a container. */
    if (exists_at(root_fd, ".dockerenv") || exists_at(root_fd, "run/.containerenv") ||
        exists_at(root_fd, "dev/termination-log"))
        return HOST_APP_CONTAINER;
    if (read_file_at(root_fd, "run/systemd/container", manager, sizeof(manager)) > 0)
        return startswith(manager, "wsl") ? HOST_WSL : HOST_SYSTEM_CONTAINER;
    if (exists_at(root_fd, "proc/vz") && !exists_at(root_fd, "proc/bc"))
        return HOST_SYSTEM_CONTAINER;
    return strcasestr(release, "-microsoft") ? HOST_WSL : HOST_ITSELF;
}

static enum bootloader find_bootloader(int root_fd) {
    return exists_at(root_fd, &CMDLINE_TXT[1])          ? BOOTLOADER_CMDLINE_TXT
           : exists_at(root_fd, "usr/sbin/update-grub") ? BOOTLOADER_GRUB_DROP_INS
           : exists_at(root_fd, "usr/sbin/grubby")      ? BOOTLOADER_GRUBBY
                                                        : BOOTLOADER_UNKNOWN;
}

static enum module_state find_module(int root_fd, const char *release) {
    char path[PATH_MAX];

    snprintf(path, sizeof(path), "lib/modules/%s/modules.dep", release);
    if (!*release || lines_have(root_fd, path, "/zswapmon.ko"))
        return MODULE_INSTALLED;
    return exists_at(root_fd, "usr/src/zswapd-" ZSWAPD_VERSION "/dkms.conf") ? MODULE_NOT_BUILT
                                                                             : MODULE_NOT_INSTALLED;
}

static bool is_masked(int root_fd, const char *path) {
    char target[sizeof("/dev/null") + 1] = "";

    return readlinkat(root_fd, path, target, sizeof(target) - 1) > 0 && streq(target, "/dev/null");
}

void kind_read(int root_fd, struct kind *ret) {
    struct release release = kernel_release(root_fd);
    char debian[32] = "";
    bool is_debian = read_file_at(root_fd, "etc/debian_version", debian, sizeof(debian)) > 0;

    *ret = (struct kind){
        .host = find_host(root_fd, release.text),
        .bootloader = find_bootloader(root_fd),
        .module = find_module(root_fd, release.text),
        .has_debians_kernel = is_debian && (!release.text[0] || endswith(release.text, "-amd64") ||
                                            endswith(release.text, "-arm64")),
        .is_debian_12 = is_debian && startswith(debian, "12."),
        .has_battery = exists_at(root_fd, "sys/class/power_supply/BAT0") ||
                       exists_at(root_fd, "sys/class/power_supply/BAT1"),
        .service_is_enabled = exists_at(root_fd, "etc/systemd/system/multi-user.target.wants/zswapd.service"),
        .service_is_masked = is_masked(root_fd, "etc/systemd/system/zswapd.service"),
    };
    kind_read_kubelet(root_fd, ret);
}

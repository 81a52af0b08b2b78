/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A kubelet refuses to start on a machine with swap, unless its flag --fail-swap-on or its setting failSwapOn
 * is false. The flag outranks the setting. k3s, RKE2, k0s and MicroK8s allow swap, and have none of these
 * files.
 */

#include <limits.h>

#include "base/file.h"
#include "base/macro.h"
#include "host/kind.h"

#define BETWEEN_KEY_AND_VALUE " \t=:\"'"

/* Where the installers put the kubelet's flags, in the order in which they take effect. */
static const char *const flag_files[][2] = {
    {"usr/lib/systemd/system/kubelet.service", NULL},
    {"etc/systemd/system/kubelet.service", NULL},
    {"usr/lib/systemd/system/kubelet.service.d", ".conf"},
    {"etc/systemd/system/kubelet.service.d", ".conf"},
    {"var/lib/kubelet/kubeadm-flags.env", NULL},
    {"etc/kubernetes/kubelet.env", NULL},
    {"etc/default/kubelet", NULL},
    {"etc/sysconfig/kubelet", NULL},
};

static const char *const signs[] = {
    "var/lib/kubelet/config.yaml",
    "etc/kubernetes/kubelet.conf",
    "etc/systemd/system/multi-user.target.wants/kubelet.service",
    "run/systemd/units/invocation:kubelet.service",
};

enum answer {
    UNSAID,
    FORBIDS,
    ALLOWS,
};

struct search {
    enum answer flag, setting;
    char config[PLACE_SIZE], config_dir[PLACE_SIZE];
};

static const char *value_of(const char *text, const char *key) {
    const char *at = text;

    while ((at = strstr(at, key)) && !strchr(BETWEEN_KEY_AND_VALUE, at[strlen(key)]))
        at += strlen(key);
    return at ? at + strlen(key) + strspn(at + strlen(key), BETWEEN_KEY_AND_VALUE) : NULL;
}

static void take_answer(const char *value, enum answer *answer) {
    if (value)
        *answer = strncasecmp(value, "false", strlen("false")) == 0 || *value == '0' ? ALLOWS : FORBIDS;
}

static void take_path(const char *value, char path[PLACE_SIZE]) {
    if (value && *value == '/')
        snprintf(path, PLACE_SIZE, "%.*s", (int)strcspn(value, " \t\"'\\"), value);
}

static void search_flags(const struct line *line, void *context) {
    struct search *search = context;

    take_answer(value_of(line->text, "--fail-swap-on"), &search->flag);
    take_path(value_of(line->text, "--config"), search->config);
    take_path(value_of(line->text, "--config-dir"), search->config_dir);
}

static void search_settings(const struct line *line, void *context) {
    take_answer(value_of(line->text, "failSwapOn"), &((struct search *)context)->setting);
}

void kind_read_kubelet(int root_fd, struct kind *kind) {
    struct search search = {.config = "/var/lib/kubelet/config.yaml"};
    bool is_node = false;

    for (size_t i = 0; i < ELEMENTSOF(signs); i++)
        is_node |= exists_at(root_fd, signs[i]);
    if (!is_node)
        return;
    for (size_t i = 0; i < ELEMENTSOF(flag_files); i++)
        lines_read(root_fd, flag_files[i][0], flag_files[i][1], search_flags, &search);
    lines_read(root_fd, search.config + 1, NULL, search_settings, &search);
    if (search.config_dir[0])
        lines_read(root_fd, search.config_dir + 1, ".conf", search_settings, &search);
    kind->kubelet_forbids_swap = (search.flag ?: search.setting) != ALLOWS;
    if (exists_at(root_fd, search.config + 1))
        memcpy(kind->kubelet_config, search.config, sizeof(search.config));
}

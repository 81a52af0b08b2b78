/* SPDX-License-Identifier: GPL-2.0-or-later */
#include <criterion/criterion.h>
#include <fcntl.h>

#include "base/macro.h"
#include "host/containers.h"

#define ID "0123456789abcdef0123456789abcdef0123456789abcdef0123456789abcdef"
#define UID "0a1b2c3d-1111-2222-3333-444455556666"
#define POD_SLICE                              \
    "kubepods.slice/kubepods-burstable.slice/" \
    "kubepods-burstable-pod0a1b2c3d_1111_2222_3333_444455556666.slice"

static char root[] = "/tmp/zswapd-containers.XXXXXX";

static void shell(const char *script) {
    char line[2048];

    snprintf(line, sizeof(line), "set -e; cd %s; put() { mkdir -p \"${1%%/*}\"; echo \"$2\" >\"$1\"; }; %s",
             root, script);
    cr_assert_eq(system(line), 0);
}

static void set_up(void) {
    cr_assert(mkdtemp(root));
}

static void tear_down(void) {
    shell("rm -rf \"$PWD\"");
}

TestSuite(host_containers, .init = set_up, .fini = tear_down, .timeout = 30);

static void expect_name(const char *path, const char *name) {
    _cleanup_close_ int fd = open(root, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    struct container container = {0};

    if (container_of_path(path, &container))
        containers_find_names(fd, &container, 1);
    cr_expect_str_eq(container.name, name, "%s is \"%s\"", path, container.name);
}

Test(host_containers, names_come_from_each_runtimes_files) {
    shell("put var/lib/docker/containers/" ID
          "/config.v2.json '{\"Config\":{\"Name\":\"x\"},\"Name\":\"/web\"}';"
          "put var/lib/containers/storage/overlay-containers/containers.json "
          "'[{\"id\":\"ff\",\"names\":[\"other\"]},{\"id\":\"" ID "\",\"names\":[\"db\"]}]';"
          "mkdir -p var/log/pods/shop_cart-7d9f_" UID "; put var/log/containers/cart-7d9f_shop_app-" ID
          ".log");
    expect_name("system.slice/docker-" ID ".scope", "docker:web");
    expect_name("docker/" ID, "docker:web");
    expect_name("machine.slice/libpod-" ID ".scope", "podman:db");
    expect_name("libpod_parent/libpod-" ID, "podman:db");
    expect_name("system.slice/db.service/libpod-payload-" ID, "podman:db");
    expect_name(POD_SLICE, "k8s:shop:cart-7d9f");
    expect_name("kubepods/burstable/pod" UID, "k8s:shop:cart-7d9f");
    expect_name(POD_SLICE "/cri-containerd-" ID ".scope", "k8s:shop:cart-7d9f:app");
    expect_name(POD_SLICE "/crio-" ID ".scope", "k8s:shop:cart-7d9f:app");
    expect_name("kubepods/pod" UID "/" ID, "k8s:shop:cart-7d9f:app");
}

Test(host_containers, a_link_that_the_kubelet_has_cut_still_names_its_container) {
    char name[256];

    shell("put var/log/containers/$(printf '%.251s' $(printf %0200d 0)_shop_app-" ID ").log");
    snprintf(name, sizeof(name), "k8s:shop:%0200d:app", 0);
    expect_name(POD_SLICE "/crio-" ID ".scope", name);
}

Test(host_containers, the_id_stands_in_for_a_missing_or_broken_file) {
    shell("put var/lib/docker/containers/" ID "/config.v2.json '{\"Name\":';"
          "put var/lib/containers/storage/overlay-containers/containers.json '[1,{\"id\":\"" ID
          "\",\"names\":[]}]'");
    expect_name("docker/" ID, "docker:0123456789ab");
    expect_name("machine.slice/libpod-" ID ".scope", "podman:0123456789ab");
    expect_name(POD_SLICE, "k8s:0a1b2c3d-111");
}

Test(host_containers, other_cgroups_have_none) {
    expect_name("system.slice/docker.service", "");
    expect_name("machine.slice/libpod-conmon-" ID ".scope", "");
    expect_name("machine.slice/libpod-" ID ".scope/container", "");
    expect_name("kubepods.slice/kubepods-burstable.slice", "");
    expect_name(ID, "");
}

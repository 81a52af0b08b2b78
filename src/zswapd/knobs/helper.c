/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapd/knobs/helper.h"

#include <limits.h>
#include <sys/socket.h>
#include <sys/un.h>

#include "base/bus-names.h"

/* A socket has no connectat(), so the path goes through the root's descriptor. */
static int connect_below(int root_fd) {
    _cleanup_close_ int fd = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    struct sockaddr_un address = {.sun_family = AF_UNIX};

    snprintf(address.sun_path, sizeof(address.sun_path), "/proc/self/fd/%d" RESTORE_SOCKET, root_fd);
    return fd < 0 || connect(fd, (struct sockaddr *)&address, sizeof(address)) < 0 ? -1 : TAKE_FD(fd);
}

int helper_request(struct helper *helper, int root_fd, const struct sample *sample,
                   const struct decision *decision) {
    const struct cgroup_sample *cgroup = decision_cgroup(decision, sample);
    uint64_t all_bytes = MAX(or_zero(cgroup_swapped_bytes(cgroup)), 1);
    uint64_t percent = (100 * MIN(knob_parse_bytes(decision->to), all_bytes) + all_bytes - 1) / all_bytes;
    char request[PATH_MAX + 8];
    size_t length = (size_t)snprintf(request, sizeof(request), "%u %s", (unsigned)percent, cgroup->path);

    if (length >= sizeof(request))
        return -ENAMETOOLONG;
    if (helper->fd < 0)
        helper->fd = connect_below(root_fd);
    helper->busy = helper->fd >= 0 && send(helper->fd, request, length, MSG_NOSIGNAL) >= 0;
    if (!helper->busy)
        helper_hang_up(helper);
    return helper->busy ? 0 : -ENOTCONN;
}

bool helper_is_busy(struct helper *helper) {
    char answer[16];

    if (!helper->busy)
        return false;

    ssize_t length = recv(helper->fd, answer, sizeof(answer), 0);
    helper->busy = length < 0 && errno == EAGAIN;
    if (length <= 0 && !helper->busy)
        helper_hang_up(helper);
    return helper->busy;
}

void helper_hang_up(struct helper *helper) {
    closep(&helper->fd);
    *helper = (struct helper){.fd = -1};
}

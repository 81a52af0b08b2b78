/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "server.h"

#include <errno.h>
#include <inttypes.h>
#include <sys/socket.h>

#include "base/macro.h"

int server_start(const char *command) {
    int pair[2];

    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, pair) < 0)
        return -errno;
    _cleanup_close_ int ours = pair[0];
    _cleanup_close_ int theirs = pair[1];

    pid_t pid = fork();
    if (pid == 0) {
        if (dup2(theirs, STDIN_FILENO) >= 0 && dup2(theirs, STDOUT_FILENO) >= 0)
            execl("/bin/sh", "sh", "-c", command, NULL);
        _exit(EXIT_FAILURE);
    }
    return pid < 0 ? -errno : TAKE_FD(ours);
}

int server_ask(int fd, const char *request, uint64_t index) {
    const char *gap = strstr(request, "{}");
    char text[1024];
    size_t size = 0;

    int length = gap ? snprintf(text, sizeof(text), "%.*s%" PRIu64 "%s\n", (int)(gap - request), request,
                                index, gap + 2)
                     : snprintf(text, sizeof(text), "%s\n", request);
    if ((size_t)length >= sizeof(text))
        return -E2BIG;
    if (send(fd, text, (size_t)length, MSG_NOSIGNAL) < 0)
        return -errno;

    while (size < sizeof(text) && (size == 0 || text[size - 1] != '\n')) {
        ssize_t n = read(fd, text + size, sizeof(text) - size);
        if (n <= 0)
            return n < 0 ? -errno : -ECONNRESET;
        size += (size_t)n;
    }
    return size == 3 && memcmp(text, "ok\n", size) == 0 ? 0 : -EILSEQ;
}

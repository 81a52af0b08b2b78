/* SPDX-License-Identifier: GPL-2.0-or-later */
/* libsystemd does not export the parser that journalctl uses, so systemd-analyze is asked. */

#include "zswapctl/timestamp.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>

#include "base/file.h"
#include "base/macro.h"

static bool parse_seconds(const char *text, double *ret) {
    size_t length = strspn(text, "0123456789.");
    char *end;

    *ret = strtod(text, &end);
    return length > 0 && end == text + length && (!*end || *end == '\n') && *ret < 1e12;
}

static int ask_systemd(const char *text, int out_fd) {
    const char *words[] = {"systemd-analyze", "timestamp", "--", text, NULL};
    posix_spawn_file_actions_t actions;
    int status = 0;
    pid_t pid;

    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, out_fd, STDOUT_FILENO);
    posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);

    int r = -posix_spawnp(&pid, words[0], &actions, NULL, (char *const *)words, environ);
    posix_spawn_file_actions_destroy(&actions);
    if (r == 0 && waitpid(pid, &status, 0) < 0)
        return -errno;
    return status != 0 ? -EINVAL : r;
}

int parse_timestamp(const char *text, double *ret) {
    static const char label[] = "UNIX seconds: @";
    char answer[1024];

    if (*text == '@' && parse_seconds(text + 1, ret))
        return 0;

    _cleanup_close_ int fd = memfd_create("answer", MFD_CLOEXEC);
    int r = fd < 0 ? -errno : ask_systemd(text, fd);
    if (r < 0)
        return r;

    const char *line = read_fd(fd, answer, sizeof(answer)) < 0 ? NULL : strstr(answer, label);
    return line && parse_seconds(line + strlen(label), ret) ? 0 : -EINVAL;
}

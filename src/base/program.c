/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "base/program.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>

#include "base/macro.h"

int program_run(const char *const *words, char *output, size_t size) {
    _cleanup_close_ int fd = memfd_create("output", MFD_CLOEXEC);
    posix_spawn_file_actions_t actions;
    int status = 0;
    pid_t pid;

    *output = '\0';
    if (fd < 0)
        return -errno;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, fd, STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, fd, STDERR_FILENO);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);

    int r = -posix_spawnp(&pid, words[0], &actions, NULL, (char *const *)words, environ);
    posix_spawn_file_actions_destroy(&actions);
    if (r < 0)
        return r;
    if (waitpid(pid, &status, 0) < 0)
        return -errno;

    ssize_t length = pread(fd, output, size - 1, 0);
    output[MAX(length, 0)] = '\0';
    return status == 0 ? 0 : -EPROTO;
}

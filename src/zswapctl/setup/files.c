/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The small files that setup writes, and the programs that it runs. */

#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <sys/stat.h>

#include "base/file.h"
#include "base/program.h"
#include "setup/site.h"
#include "zswapctl/setup/take.h"

int take_failed(struct taker *taker, int error, const char *format, ...) {
    va_list list;

    va_start(list, format);
    errno = abs(error);
    vsnprintf(taker->error.text, sizeof(taker->error.text), format, list);
    va_end(list);
    return -abs(error);
}

int take_program(struct taker *taker, const char *const *words) {
    char output[256];
    int r = program_run(words, output, sizeof(output));

    for (char *end; (end = strchr(output, '\n'));)
        *end = end[1] ? ' ' : '\0';
    if (r == -EPROTO)
        return take_failed(taker, r, "%s failed: %s", words[0], shown(output).text);
    return r < 0 ? take_failed(taker, r, "Cannot run %s: %m.", words[0]) : 0;
}

static struct sentence folder_of(const char *path) {
    return sentence("%.*s", (int)(basename(path) - path), path);
}

void sync_folder_of(const char *path) {
    _cleanup_close_ int fd = open(folder_of(path).text, O_RDONLY | O_DIRECTORY | O_CLOEXEC);

    if (fd >= 0)
        fsync(fd);
}

void remove_folder_of(const char *path) {
    rmdir(folder_of(path).text);
}

int marked_file_write(struct taker *taker, const char *path, const char *text) {
    struct sentence content = sentence(SETUP_MARK " \"zswapctl setup --undo\" removes it.\n%s", text);
    int r = text_file_state(host_root_fd(taker->host), path) == FILE_FOREIGN ? -EEXIST : 0;

    if (r == 0 && mkdir(folder_of(path).text, 0755) < 0 && errno != EEXIST)
        r = -errno;
    if (r == 0)
        r = write_durable_at(AT_FDCWD, path, content.text, strlen(content.text), 0644);
    if (r < 0)
        return take_failed(taker, r, "Cannot write %s: %m.", shown(path).text);
    sync_folder_of(path);
    return 0;
}

int marked_file_remove(struct taker *taker, const char *path) {
    /* A write that was cut off leaves this behind. */
    unlink(sentence("%s.tmp", path).text);
    if (text_file_state(host_root_fd(taker->host), path) == FILE_OWN && unlink(path) < 0)
        return take_failed(taker, errno, "Cannot remove %s: %m.", shown(path).text);
    sync_folder_of(path);
    return 0;
}

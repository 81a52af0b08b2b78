/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "setup/site.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <sys/statvfs.h>

#include "base/file.h"

/* The place of the label in a swap area's header. */
#define LABEL_OFFSET 1052

static enum file_state state_by_mark(int root_fd, const char *path, off_t offset, const char *mark,
                                     size_t size) {
    char found[sizeof(SETUP_MARK)];
    struct stat st;

    if (fstatat(root_fd, path + 1, &st, AT_SYMLINK_NOFOLLOW) < 0)
        return errno == ENOENT ? FILE_ABSENT : FILE_FOREIGN;
    if (!S_ISREG(st.st_mode))
        return FILE_FOREIGN;

    _cleanup_close_ int fd = openat(root_fd, path + 1, O_RDONLY | O_CLOEXEC | O_NOFOLLOW);
    if (fd < 0)
        return errno == EACCES && geteuid() != 0 ? FILE_OWN : FILE_FOREIGN;
    return pread(fd, found, size, offset) == (ssize_t)size && memcmp(found, mark, size) == 0 ? FILE_OWN
                                                                                             : FILE_FOREIGN;
}

enum file_state text_file_state(int root_fd, const char *path) {
    return state_by_mark(root_fd, path, 0, SETUP_MARK, strlen(SETUP_MARK));
}

enum file_state swap_file_state(int root_fd, const char *path) {
    return state_by_mark(root_fd, path, LABEL_OFFSET, SETUP_LABEL, sizeof(SETUP_LABEL));
}

void site_read(struct site *site, int root_fd, bool is_captured) {
    struct statvfs fs;

    site->root_fd = root_fd;
    site_read_zram(site);
    if (is_captured) {
        site->places[site->n_places++] =
            (struct swap_place){"/" SWAP_FOLDER, .size_bytes = TIB, .free_bytes = TIB};
        return;
    }
    site->lacks_systemd = !exists_at(root_fd, "run/systemd/system");
    site->etc_is_read_only = statvfs(UNIT_DIR, &fs) == 0 && fs.f_flag & ST_RDONLY;
    site_read_places(site);
}

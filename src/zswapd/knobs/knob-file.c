/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapd/knobs/knob-file.h"

#include "base/escape.h"
#include "zswapd/keeper/writeback-file.h"

int knob_file_read(struct host *host, const struct record *record, char ret[KNOB_VALUE_SIZE]) {
    if (record->id == MACHINE_ID)
        return host_read_parameter(host, record->knob, ret);

    _cleanup_close_ int dir_fd = host_open_cgroup(host, record->path, record->id);
    return dir_fd < 0 ? dir_fd : cgroup_read_knob(dir_fd, record->knob, ret);
}

static int release(struct host *host, const struct record *record) {
    _cleanup_writeback_file_ struct writeback_file file = WRITEBACK_FILE_CLOSED;
    int r = writeback_file_open(host, record->path, record->id, &file);

    file.newest_child_id = record->newest_child_id;
    return r < 0 ? r : writeback_file_release(&file);
}

int knob_file_write(struct host *host, const struct record *record, const char *value) {
    if (record->id == MACHINE_ID)
        return host_write_parameter(host, record->knob, value);
    if (record->knob == KNOB_WRITEBACK && streq(value, "1"))
        return release(host, record);

    _cleanup_close_ int dir_fd = host_open_cgroup(host, record->path, record->id);
    return dir_fd < 0 ? dir_fd : cgroup_write_knob(dir_fd, record->knob, value);
}

struct knob_title knob_title(const struct record *record) {
    struct knob_title title;
    char path[512];

    escape_into(path, sizeof(path), record->path);
    snprintf(title.text, sizeof(title.text), "%s%s%s", knob_name(record->knob), *path ? " for " : "", path);
    return title;
}

/* SPDX-License-Identifier: GPL-2.0-or-later */
/* /sys/module/zswap/parameters, the mode of transparent huge pages, vm.swappiness and vm.page-cluster. */

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>

#include "base/file.h"
#include "host/internal.h"

#define PARAMETERS "sys/module/zswap/parameters/"
#define PATH_SIZE 96

static const char *parameter_path(enum knob knob, char path[PATH_SIZE]) {
    if (knob == KNOB_HUGE_PAGES)
        return THP_DIR "enabled";
    if (knob == KNOB_SWAPPINESS)
        return "proc/sys/vm/swappiness";
    if (knob == KNOB_PAGE_CLUSTER)
        return "proc/sys/vm/page-cluster";
    strcpy(stpcpy(path, PARAMETERS), knob_name(knob)); /* NOLINT: both are short constants */
    return path;
}

int host_read_parameter(struct host *host, enum knob knob, char ret[KNOB_VALUE_SIZE]) {
    char path[PATH_SIZE], text[KNOB_VALUE_SIZE + 2];

    if (knob >= PARAMETER_COUNT)
        return -EINVAL;

    int *held = &host->held[HELD_PARAMETERS + knob];
    ssize_t n =
        text_read(host->root_fd, *held < 0 ? parameter_path(knob, path) : "", held, text, sizeof(text));
    if (n < 0)
        return (int)n;

    /* The kernel lists the modes of huge pages, as in "always [madvise] never". */
    char *value = strchr(text, '[') ? strchr(text, '[') + 1 : text;
    size_t length = strcspn(value, "]\n");
    if (length >= KNOB_VALUE_SIZE)
        return -EOVERFLOW;
    if (knob_type(knob) == KNOB_TYPE_BOOLEAN) {
        if (length != 1 || !strchr("YN10", text[0]))
            return -EBADMSG;
        text[0] = text[0] == 'Y' || text[0] == '1' ? '1' : '0';
    }
    if (knob_type(knob) == KNOB_TYPE_NUMBER && (length == 0 || strspn(value, "0123456789") != length))
        return -EBADMSG;
    memcpy(ret, value, length);
    ret[length] = '\0';
    return 0;
}

int host_write_parameter(struct host *host, enum knob knob, const char *value) {
    char path[PATH_SIZE];

    /* An empty write would succeed without reaching the kernel. */
    if (knob >= PARAMETER_COUNT || !value[0])
        return -EINVAL;
    return write_file_at(host->root_fd, parameter_path(knob, path), value);
}

uint64_t host_parameter_stamp(struct host *host, enum knob knob) {
    struct stat st;

    if (fstat(host->held[HELD_PARAMETERS + knob], &st) < 0)
        return UNKNOWN;
    return (uint64_t)st.st_mtim.tv_sec * USEC_PER_SEC + (uint64_t)st.st_mtim.tv_nsec / 1000;
}

void parameters_sample(struct host *host, unsigned flags, struct sample *sample) {
    struct zswap_sample *zswap = &sample->zswap;
    char text[KNOB_VALUE_SIZE];

    for (enum knob knob = flags & SAMPLE_NO_PARAMETERS ? KNOB_HUGE_PAGES : 0; knob < PARAMETER_COUNT; knob++)
        if (host_read_parameter(host, knob, text) == 0)
            parameter_set(zswap, knob, text);

    if (known(zswap->enabled) || faccessat(host->root_fd, PARAMETERS, F_OK, 0) == 0)
        zswap->present = 1;
    else if (errno == ENOENT)
        zswap->present = 0;
}

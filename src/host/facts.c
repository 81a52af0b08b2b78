/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "host/facts.h"

#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>

#include "base/file.h"
#include "host/internal.h"

/* The daemon reads them in its loop. */
#define KILL_READS_MAX 128

static struct short_text read_short(int dir_fd, const char *path) {
    struct short_text out;

    return read_file_at(dir_fd, path, out.text, sizeof(out.text)) < 0 ? (struct short_text){""} : out;
}

static bool file_has(int root_fd, const char *path, const char *word) {
    char text[128];

    return read_file_at(root_fd, path, text, sizeof(text)) >= 0 && strstr(text, word);
}

/* These names end up in commands for a root shell. */
static void copy_name(char name[KNOB_VALUE_SIZE], const char *value) {
    size_t n = strspn(value, PLAIN_CHARACTERS);

    if (n >= KNOB_VALUE_SIZE || value[n])
        n = 0;
    memcpy(name, value, n);
    name[n] = '\0';
}

static void read_command_line(int root_fd, struct facts *facts) {
    char line[8192], argument[128];
    const char *cursor = line, *value;

    if (read_file_at(root_fd, "proc/cmdline", line, sizeof(line)) < 0)
        return;
    /* The last value wins, and what follows "--" is for init. */
    while (cmdline_next_argument(&cursor, argument, sizeof(argument)) && !streq(argument, "--")) {
        if ((value = startswith(argument, "zswap.compressor=")))
            copy_name(facts->boot_compressor, value);
        else if ((value = startswith(argument, "zswap.zpool=")))
            copy_name(facts->boot_zpool, value);
        else if ((value = startswith(argument, "psi=")))
            facts->boot_no_psi = strspn(value, "0nN") > 0 || streq(value, "off");
        else if ((value = startswith(argument, "cgroup_disable=")) && strstr(value, "memory"))
            facts->boot_no_memcg = true;
        else if (startswith(argument, "resume="))
            facts->boot_resumes = true;
    }
}

static uint64_t huge_page_bytes(int root_fd) {
    return strtoull(read_short(root_fd, THP_DIR "hpage_pmd_size").text, NULL, 10);
}

bool facts_zswap_takes_huge_pages(int root_fd) {
    char path[128];

    /* The counter came with the ability. */
    snprintf(path, sizeof(path), THP_DIR "hugepages-%" PRIu64 "kB/stats/zswpout",
             huge_page_bytes(root_fd) / KIB);
    return exists_at(root_fd, path);
}

void facts_read(int root_fd, struct facts *ret) {
    bool locked_down = file_has(root_fd, "sys/kernel/security/lockdown", "[integrity]") ||
                       file_has(root_fd, "sys/kernel/security/lockdown", "[confidentiality]");

    *ret = (struct facts){
        .startup = ret->startup,
        .huge_page_bytes = huge_page_bytes(root_fd),
        .swap_is_watched = exists_at(root_fd, "sys/fs/cgroup/system.slice/systemd-oomd.service") ||
                           exists_at(root_fd, "sys/fs/cgroup/system.slice/earlyoom.service"),
        .module_loaded = exists_at(root_fd, "sys/module/zswapmon"),
        .signed_modules_only =
            file_has(root_fd, "sys/module/module/parameters/sig_enforce", "Y") || locked_down,
        .locked_down = locked_down,
    };
    read_command_line(root_fd, ret);
}

static uint64_t count_kills(struct host *host, const struct cgroup_sample *cgroup) {
    static const struct text_key key = {"oom_kill", sizeof("oom_kill") - 1, 0};
    char path[PATH_MAX + 32], text[256];
    uint64_t kills = 0;

    snprintf(path, sizeof(path), "sys/fs/cgroup/%s/memory.events", cgroup->path);
    if (text_read(host->root_fd, path, NULL, text, sizeof(text)) >= 0)
        text_parse_keys(text, &key, 1, &kills);
    return or_zero(kills);
}

/* Kills below a cgroup that are in none of its living children count as its own. Returns all of them. */
static uint64_t find_kills(struct host *host, const struct sample *sample, size_t top, size_t *reads,
                           struct ranking *ret) {
    uint64_t kills =
        top == NO_CGROUP ? or_zero(sample->counters.oom_kills) : count_kills(host, &sample->cgroups[top]);
    uint64_t own = kills;

    for (size_t i = top == NO_CGROUP ? 0 : top + 1;
         i < sample->n_cgroups && own > 0 && *reads < KILL_READS_MAX; i++)
        if (sample->cgroups[i].parent == top && ++*reads)
            own = difference(own, find_kills(host, sample, i, reads, ret));
    if (own > 0 && top != NO_CGROUP)
        ranking_add(ret, top, own);
    return kills;
}

void facts_read_cgroups(struct host *host, const struct sample *sample, struct facts *facts) {
    facts->oom_kills = (struct ranking){.most = RANKING_MAX};
    find_kills(host, sample, NO_CGROUP, &(size_t){0}, &facts->oom_kills);
    facts->n_opted_out = 0;
    for (size_t i = 0; i < sample->n_cgroups && facts->n_opted_out < OPTED_OUT_MAX; i++) {
        const struct cgroup_sample *cgroup = &sample->cgroups[i];

        /* No more than 16 cgroups on each level can hold this much. */
        if (or_zero(cgroup->swap_bytes) <= or_zero(sample->swap.used_bytes) / 16)
            continue;

        _cleanup_close_ int fd = host_open_cgroup(host, cgroup->path, cgroup->id);
        if (fd >= 0 && streq(read_short(fd, "memory.zswap.max").text, "0\n"))
            facts->opted_out[facts->n_opted_out++] = cgroup->id;
    }
}

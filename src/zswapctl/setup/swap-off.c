/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Turns a swap area off, and shows how far that has come. */

#include <errno.h>
#include <sys/swap.h>
#include <sys/wait.h>

#include "zswapctl/progress.h"
#include "zswapctl/setup/take.h"

/* Gives UNKNOWN for swap that is not in use. */
static uint64_t used_bytes(struct taker *taker, const char *path, struct sample *ret) {
    host_sample(taker->host, SAMPLE_NO_PARAMETERS, ret);
    for (size_t i = 0; i < ret->swap.n_devices; i++)
        if (streq(ret->swap.devices[i].path, path))
            return ret->swap.devices[i].used_bytes;
    return UNKNOWN;
}

int check_swap_can_go(struct taker *taker, const char *path) {
    struct sample s;
    uint64_t bytes = or_zero(used_bytes(taker, path, &s));
    /* The page cache needs some of what the kernel calls available. */
    uint64_t room_bytes = or_zero(difference(s.memory.available_bytes, s.memory.total_bytes / 10));

    for (const struct swap_device *d = s.swap.devices; d < s.swap.devices + s.swap.n_devices; d++)
        /* zram keeps its pages in RAM, where they take about half of their size. */
        if (!streq(d->path, path))
            room_bytes += difference(d->size_bytes, d->used_bytes) / (d->is_zram ? 2 : 1);
    if (bytes <= room_bytes)
        return 0;
    return take_failed(
        taker, ENOMEM,
        "%s holds %s more than RAM and the other swap have room for. Close some programs, or reboot, "
        "and try again.",
        shown(path).text, format_bytes(bytes - room_bytes).text);
}

/*
 * The kernel reads the pages back one by one, and meanwhile swaps others out to the swap that stays. If
 * memory runs out all the same, it kills the process that called swapoff() before any other, and the swap
 * stays on.
 */
int swap_turn_off(struct taker *taker, const char *path) {
    struct progress_line line = {0};
    struct sample sample;
    uint64_t first_bytes = used_bytes(taker, path, &sample);
    int status = 0;

    if (!known(first_bytes))
        return 0;
    fflush(stdout);

    pid_t pid = fork(), ended = 0;
    if (pid == 0)
        _exit(swapoff(path) < 0 ? errno : 0);
    while (pid > 0 && ended == 0) {
        usleep(PROGRESS_USEC);
        ended = waitpid(pid, &status, WNOHANG);

        uint64_t left_bytes = MIN(or_zero(used_bytes(taker, path, &sample)), first_bytes);
        if (taker->shows_progress && first_bytes > 0 && (ended == 0 || line.drawn))
            progress_show(&line, 1 - (double)left_bytes / (double)first_bytes, left_bytes, "left to move");
    }
    progress_end(&line);

    int error = pid < 0 || ended < 0 ? errno : WIFEXITED(status) ? WEXITSTATUS(status) : EINTR;
    return error ? take_failed(taker, error, "Cannot turn off the swap in %s: %m.", shown(path).text) : 0;
}

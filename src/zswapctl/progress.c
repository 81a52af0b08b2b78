/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapctl/progress.h"

#include <unistd.h>

#include "zswapctl/terminal.h"

#define BAR_COLUMNS 30
#define LINE_USEC (10 * USEC_PER_SEC)

void progress_show(struct progress_line *line, double share, uint64_t left_bytes, const char *place) {
    uint64_t time_usec = now_usec(CLOCK_MONOTONIC);

    if (isatty(STDOUT_FILENO)) {
        printf("\r[%s] %3.0f%%  %-9s %s", format_bar(share, BAR_COLUMNS).text, 100 * share,
               format_bytes(left_bytes).text, place);
        line->drawn = true;
    } else if (time_usec >= line->due_usec) {
        printf("%.0f%%: %s %s\n", 100 * share, format_bytes(left_bytes).text, place);
        line->due_usec = time_usec + LINE_USEC;
    }
    fflush(stdout);
}

void progress_end(const struct progress_line *line) {
    if (line->drawn)
        putchar('\n');
}

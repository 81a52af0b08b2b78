/* SPDX-License-Identifier: GPL-2.0-or-later */
#include <criterion/criterion.h>

#include "base/macro.h"
#include "swapin/mappings.h"

static const char smaps[] = "1000-3000 rw-p 00000000 00:00 0      [heap]\n"
                            "Size: 8 kB\nSwap: 4 kB\nSwapPss: 4 kB\n"
                            "3000-4000 rw-p 00000000 00:00 0 \n"
                            "Swap: 0 kB\nSwapPss: 4 kB\n"
                            "4000-5000 rw-p 00002000 fe:01 77     /usr/lib/Swap: 9 kB\n"
                            "Swap: 4 kB\n"
                            "a000-e000 rw-s 00000000 00:01 0      /SYSV0052e2c1 (deleted)\n"
                            "Anonymous: 0 kB\nSwap: 8 kB\n"
                            "f000-10000 rw-p 00000000 00:00 0 \n"
                            "Size: 4 k";

/* Returns the mappings that are wanted, as "START+BYTES ...". */
static const char *list(struct mappings *mappings) {
    static char text[256];
    _cleanup_fclose_ FILE *file = fmemopen((void *)smaps, strlen(smaps), "r");
    struct mapping mapping;
    size_t n = 0;

    while (mappings_next(mappings, file, &mapping))
        n += (size_t)snprintf(text + n, sizeof(text) - n, "%x+%x ", (unsigned)mapping.start,
                              (unsigned)mapping.bytes);
    return text;
}

Test(swapin_mappings, gives_anonymous_memory_with_swap_and_shared_memory_once) {
    struct mappings mappings = {0};
    const char *text = list(&mappings);

    cr_assert_str_eq(text, "1000+2000 a000+4000 ");
    text = list(&mappings);
    cr_assert_str_eq(text, "1000+2000 ");
}

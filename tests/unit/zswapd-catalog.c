/* SPDX-License-Identifier: GPL-2.0-or-later */
#include <criterion/criterion.h>
#include <fcntl.h>

#include "base/file.h"
#include "base/macro.h"

Test(zswapd_catalog, explains_every_message_id) {
    char header[8192], catalog[16384], entry[64];
    size_t n = 0;

    cr_assert_gt(read_file_at(AT_FDCWD, SOURCE_DIR "/src/zswapd/output/journal.h", header, sizeof(header)),
                 0);
    cr_assert_gt(read_file_at(AT_FDCWD, SOURCE_DIR "/units/zswapd.catalog", catalog, sizeof(catalog)), 0);
    for (const char *at = header; (at = strstr(at, "MESSAGE_ID=")); at++, n++) {
        snprintf(entry, sizeof(entry), "\n-- %.32s\nSubject: ", at + strlen("MESSAGE_ID="));
        cr_assert(strstr(catalog, entry), "no entry for %.43s", at);
    }
    cr_assert_gt(n, 0);
}

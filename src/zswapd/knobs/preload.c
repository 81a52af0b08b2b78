/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapd/knobs/preload.h"

#include <stdio.h>

#include "policy/policy.h"

/* No answer is needed: if this fails, the kernel loads the module when it is asked for. */
void preload_compressors(sd_bus *connection, const struct config *config) {
    if (!connection || config->dry_run || config->parameters[KNOB_COMPRESSOR].steer != STEER_AUTO)
        return;
    for (size_t i = 0; i < CANDIDATE_COUNT; i++) {
        char unit[64];

        snprintf(unit, sizeof(unit), "modprobe@%s.service", candidate_default_name(i));
        sd_bus_call_method_async(connection, NULL, "org.freedesktop.systemd1", "/org/freedesktop/systemd1",
                                 "org.freedesktop.systemd1.Manager", "StartUnit", NULL, NULL, "ss", unit,
                                 "fail");
    }
}

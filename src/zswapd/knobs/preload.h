/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

#include <systemd/sd-bus.h>

#include "config/config.h"

/*
 * Naming a compressor that is not loaded makes the kernel run modprobe, and wait for it. On a machine that
 * thrashes that can lock zswap's parameters for a minute. So under compressor = auto, systemd loads the
 * likely ones now.
 */
void preload_compressors(sd_bus *connection, const struct config *config);

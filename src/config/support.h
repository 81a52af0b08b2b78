/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

#include "config/config.h"
#include "host/sample.h"

#define CONFIG_WARNINGS_MAX 4

struct config_warnings {
    size_t n;
    struct config_error items[CONFIG_WARNINGS_MAX];
};

/* The settings that have no effect on the kernel that gave this sample. The defaults never warn. */
void config_unsupported(const struct config *config, const struct sample *sample,
                        struct config_warnings *ret);

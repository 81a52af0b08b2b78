/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

#include <stddef.h>

/*
 * Runs a program from the PATH, and waits for it. The words end with NULL. What it prints, errors included,
 * goes into the buffer, as far as it fits. The result is 0, -EPROTO if the program failed, or the error that
 * kept it from starting.
 */
int program_run(const char *const *words, char *output, size_t size);

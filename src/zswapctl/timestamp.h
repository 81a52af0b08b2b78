/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* Reads a time as journalctl does, and gives it in Unix time. -EINVAL if it is none. */
int parse_timestamp(const char *text, double *ret);

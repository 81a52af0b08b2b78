/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* Values as people type them. Each returns -EINVAL for bad text and -ERANGE for a number too large. */

#include "base/units.h"

int parse_boolean(const char *text, bool *ret);

/* The same, with "auto" as one more word for yes. */
int parse_auto(const char *text, bool *ret);

/* "25", "25%" or "25 %", up to 100. */
int parse_percent(const char *text, uint64_t *ret);

/* "0.1%", in millionths. The sign is needed, since 0.1 alone could mean a tenth. */
int parse_fine_percent(const char *text, uint64_t *ret_ppm);

/* "500ms", "1.5s" or "1h 30min". Only 0 may go without a unit. */
int parse_duration(const char *text, uint64_t *ret_usec);

/* "512M", "1.5G" or "20 GiB", in powers of 1024. Only 0 may go without a unit. */
int parse_size(const char *text, uint64_t *ret_bytes);

/* The reverse, without rounding: "1500ms", "20G". */
struct short_text exact_duration(uint64_t usec);
struct short_text exact_size(uint64_t bytes);

/* The index of text in a NULL-terminated list, in any letter case; -EINVAL if it is not there. */
int word_index(const char *text, const char *const *words);

/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <time.h>

#define KIB UINT64_C(1024)
#define MIB (1024 * KIB)
#define GIB (1024 * MIB)
#define TIB (1024 * GIB)

#define USEC_PER_MSEC UINT64_C(1000)
#define USEC_PER_SEC (1000 * USEC_PER_MSEC)
#define USEC_PER_MINUTE (60 * USEC_PER_SEC)
#define USEC_PER_HOUR (60 * USEC_PER_MINUTE)
#define USEC_PER_DAY (24 * USEC_PER_HOUR)

/* A figure that this kernel, or this user, cannot see. Never to be confused with 0. */
#define UNKNOWN UINT64_MAX

static inline bool known(uint64_t value) {
    return value != UNKNOWN;
}

static inline uint64_t or_zero(uint64_t value) {
    return known(value) ? value : 0;
}

/* Arithmetic that keeps UNKNOWN. */
static inline uint64_t known_sum(uint64_t a, uint64_t b) {
    return known(a) && known(b) && !__builtin_add_overflow(a, b, &a) ? a : UNKNOWN;
}

static inline uint64_t known_product(uint64_t a, uint64_t b) {
    return known(a) && known(b) && !__builtin_mul_overflow(a, b, &a) ? a : UNKNOWN;
}

/* a - b, floored at 0; unknown if either is. A counter that was reset or wrapped thus gives 0. */
static inline uint64_t difference(uint64_t a, uint64_t b) {
    if (!known(a) || !known(b))
        return UNKNOWN;
    return a > b ? a - b : 0;
}

uint64_t now_usec(clockid_t clock);

static inline double now_seconds(clockid_t clock) {
    return (double)now_usec(clock) / USEC_PER_SEC;
}

/* Short text by value: format_bytes(n).text lives until the end of the calling statement. */
struct short_text {
    char text[32];
};

struct short_text format_bytes(uint64_t bytes);   /* "1.5 GiB" */
struct short_text format_seconds(double seconds); /* "0.4s", "7s", "3min 20s" */
struct short_text format_duration(uint64_t usec); /* "3min 20s" */

/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

#include <syslog.h>

#include "base/macro.h"

/* fields is NULL, or a NULL-terminated list of "NAME=value" for the journal. */
typedef void (*log_sink_t)(int level, const char *message, const char *const *fields);

/* The default sink writes to standard error, and may block; NULL restores it. */
void log_set_sink(log_sink_t sink);
void log_set_level(int level);

/* Allocates nothing. %m stands for error, of either sign; returns it negated. */
int log_full(int level, int error, const char *const *fields, const char *format, ...) _printf_(4, 5);

#define log_info(...) ((void)log_full(LOG_INFO, 0, NULL, __VA_ARGS__))
#define log_notice(...) ((void)log_full(LOG_NOTICE, 0, NULL, __VA_ARGS__))
#define log_warning(...) ((void)log_full(LOG_WARNING, 0, NULL, __VA_ARGS__))
#define log_error(...) ((void)log_full(LOG_ERR, 0, NULL, __VA_ARGS__))
#define log_warning_errno(error, ...) log_full(LOG_WARNING, error, NULL, __VA_ARGS__)
#define log_error_errno(error, ...) log_full(LOG_ERR, error, NULL, __VA_ARGS__)

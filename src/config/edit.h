/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* Changes to a config that is being built. Unlike config_set(), they leave config_verify() for the end. */

#include "config/key.h"

/* origin is copied, and may be NULL. On failure nothing changes. */
int config_assign(struct config *config, const struct config_key *key, const char *value, const char *origin,
                  struct config_error *error);
int config_append_rule(struct config *config, const char *glob, enum rule_key key, const char *value,
                       const char *origin, struct config_error *error);

/* Applies the bytes of one file; name is for origins and errors. On failure some lines have been applied. */
int config_parse(struct config *config, const char *name, const void *data, size_t size,
                 struct config_error *error);

/* Checks what no single line can show. */
int config_verify(const struct config *config, struct config_error *error);

/* Gives the config a generation that no other has had. */
void config_touch(struct config *config);

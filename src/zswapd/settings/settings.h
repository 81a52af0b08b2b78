/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* The config in force: the files, then the overrides, then the command line. The caller ticks after a change.
 */

#include "zswapd/daemon.h"
#include "zswapd/settings/loader.h"

/* This logs its own failure, and returns -EINVAL for a bad file. */
int settings_init(struct daemon *daemon);
void settings_done(struct daemon *daemon);

/* Takes loaded->config. If that was refused, the running config stays and daemon->reload_error says why. */
void settings_reload(struct daemon *daemon, struct loaded *loaded);

/* These fill error on failure, and then change nothing. The key and the glob may be in any spelling. */
int settings_override(struct daemon *daemon, struct override override, struct config_error *error);
int settings_hand_back(struct daemon *daemon, const char *key_or_glob, struct config_error *error);

void settings_expire(struct daemon *daemon, uint64_t time_usec);

/* A mode of huge pages that someone has written becomes an override, so that it outlasts a reload and a
 * restart. */
void settings_keep_chosen_huge_pages(struct daemon *d);

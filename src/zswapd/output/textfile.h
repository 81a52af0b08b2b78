/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* Keeps the metrics in a file for the node exporter. All that touches the disk is done in a thread. */

#include <stdbool.h>

struct textfile;

/* Paths are taken below root_fd, which is borrowed. */
int textfile_new(int root_fd, struct textfile **ret);

/* Removes the file. */
void textfile_free(struct textfile *textfile);

/* Removes the file of a daemon that died. May block. */
void textfile_remove_leftover(int root_fd);

/* Whether the last update is still under way, so that there can be no other. */
bool textfile_busy(struct textfile *textfile);

/* Takes the text. setting is "auto", "none" or a path; a file that was under another name is removed. */
void textfile_update(struct textfile *textfile, const char *setting, char *text);

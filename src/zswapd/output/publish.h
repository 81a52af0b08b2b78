/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* Tells the world how things stand: the unit's status line, the doctor's findings and the metrics. */

#include "zswapd/daemon.h"

/* Call this after each tick. It updates the status, the findings and the textfile when they are due. */
void publish(struct daemon *daemon);

/* Has the next publish() update the findings and the textfile. */
void publish_afresh(struct daemon *daemon);

/* Each returns text to free(), or NULL if memory is short. */
char *publish_status(struct daemon *daemon);
char *publish_history(struct daemon *daemon);
char *publish_cgroups(struct daemon *daemon);
char *publish_drain(struct daemon *daemon);
char *publish_record(struct daemon *daemon);
char *publish_metrics(struct daemon *daemon);

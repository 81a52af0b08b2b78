/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

#include "report/json.h"

/*
 * Appends to an array the kills by the kernel and by systemd-oomd between two Unix times, oldest first. They
 * are taken from the journal, so a user who may not read that finds none.
 */
void kills_read(struct json_object *array, double since, double until);

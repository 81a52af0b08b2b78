/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

#include "report/json.h"

/*
 * Returns a new array, in which the steps of one episode are one entry with a message of its own. Those are
 * decisions on the same knob, for the same reason, with no pause of over a minute.
 */
struct json_object *history_fold(struct json_object *decisions);

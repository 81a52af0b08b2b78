/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

#include <systemd/sd-bus.h>

/*
 * Asks systemd to move the keeper into a scope of its own, and does not wait. "systemctl kill" and "freeze"
 * hit every process of a unit, and would take the keeper at the very moment that it is needed.
 */
void keeper_request_unit(sd_bus *connection, pid_t keeper);

/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* Keeps the daemon in RAM, so that its loop never waits for a disk that is busy with swap. */
int lock_memory(void);

/* Gives back the heap's free pages, which would otherwise stay locked. */
void trim_heap(void);

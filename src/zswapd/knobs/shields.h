/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* Turns cgroups' writeback off and on through the undo log and the keeper. */

#include "zswapd/keeper/keeper.h"
#include "zswapd/knobs/cgroup-claims.h"
#include "zswapd/knobs/undo.h"

struct shields {
    struct host *host;
    struct undo *undo;
    const struct keeper *keeper;
    int inotify_fd; /* readable when one of our files was written; -1 if the kernel gave us none */
    struct claims claims;
    size_t n_guarded;
    uint64_t outside_changes;
};

void shields_done(struct shields *shields);

/* Both give -ESTALE if the file is someone else's, and -ENOENT if the cgroup is gone. */
int shields_raise(struct shields *shields, const struct sample *sample, size_t cgroup, bool guarded);
int shields_release(struct shields *shields, uint64_t id);
void shields_release_all(struct shields *shields);

/* Follows a change of mode. Does nothing to a cgroup that is not ours. */
void shields_set_guarded(struct shields *shields, uint64_t id, bool guarded);

/* Gives up a claim on the 0, and writes nothing. */
void shields_disown(struct shields *shields, struct claim *claim);

/* Reads the file of a claim that is ours. */
int shields_read(struct shields *shields, const struct claim *claim);

/* Before the policy runs: sets each cgroup's held, and forgets those that are gone. */
void shields_mark(struct shields *shields, struct sample *sample);

/* After its decisions: tells the host which cgroups the next sample must read. */
void shields_watch(struct shields *shields, uint64_t time_usec);

/* Ends every hold on the cgroup. False if there was none on its writeback. */
bool shields_hand_back(struct shields *shields, uint64_t id);

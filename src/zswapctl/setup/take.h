/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* Carries out the steps of setup on this machine, and undoes them. */

#include "host/host.h"
#include "setup/step.h"

struct taker {
    struct host *host;
    bool shows_progress;
    struct sentence error; /* of the call that has failed, printable */
};

int step_take(struct taker *taker, const struct setup_step *step);
int step_undo(struct taker *taker, const struct setup_step *step);

/* Waits until zswapd has turned zswap on, with swap on disk alone behind it. */
int await_good_setup(struct taker *taker);

/* Fails if this swap is in use, and what it holds would not fit into RAM and the other swap. */
int check_swap_can_go(struct taker *taker, const char *path);

/* The files of this folder share what follows. */

/* Sets the error, with the errno's text if the format has %m, and returns the errno. */
int take_failed(struct taker *taker, int error, const char *format, ...) _printf_(3, 4);

/* The words end with NULL. */
int take_program(struct taker *taker, const char *const *words);
#define TAKE_PROGRAM(taker, ...) take_program(taker, (const char *[]){__VA_ARGS__, NULL})

/* Makes a change of a name in the file's folder outlast a power cut. */
void sync_folder_of(const char *path);

/* The text goes below SETUP_MARK. Neither call touches a file that lacks the mark. */
int marked_file_write(struct taker *taker, const char *path, const char *text);
int marked_file_remove(struct taker *taker, const char *path);

/* Removes the folder of this file, if it is empty. */
void remove_folder_of(const char *path);

int swap_file_take(struct taker *taker, const struct setup_step *step);
int swap_file_undo(struct taker *taker, const struct setup_step *step);

int swap_turn_off(struct taker *taker, const char *path);

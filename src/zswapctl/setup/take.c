/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapctl/setup/take.h"

#include <errno.h>
#include <sys/swap.h>

#include "base/log.h"
#include "zswapctl/client.h"
#include "zswapctl/progress.h"

#define SERVICE "zswapd.service"
#define AWAIT_USEC (30 * USEC_PER_SEC)

/* The daemon then reads its files and looks at the machine at once. */
static int reload_daemon(struct taker *taker) {
    return client_daemon_pid() > 0 ? TAKE_PROGRAM(taker, "systemctl", "reload", SERVICE) : 0;
}

/* This also ends an override, and a hold that came from somebody's write to the parameter. */
static int turn_zswap_on(struct taker *taker) {
    _cleanup_free_ char *status = NULL;

    if (client_get_text("GetStatus", &status) >= 0)
        (void)client_change("Auto", "s", knob_name(KNOB_ENABLED));
    return reload_daemon(taker);
}

int await_good_setup(struct taker *taker) {
    uint64_t until_usec = now_usec(CLOCK_MONOTONIC) + AWAIT_USEC;

    for (struct sample s;; usleep(PROGRESS_USEC)) {
        host_sample(taker->host, 0, &s);

        const char *fault = or_zero(s.swap.total_bytes) == 0 ? "there is no swap"
                            : or_zero(s.swap.zram_bytes) > 0 ? "swap is on zram again"
                            : client_daemon_pid() < 0        ? "zswapd is not running"
                            : s.zswap.enabled != 1           ? "zswap is off"
                                                             : NULL;
        if (!fault)
            return 0;
        if (now_usec(CLOCK_MONOTONIC) > until_usec)
            return take_failed(taker, ETIME, "Every step was taken, but %s. \"zswapctl doctor\" says why.",
                               fault);
    }
}

/*
 * A unit with a condition that fails is passed over without an error. Unlike a mask, that works for a unit in
 * /etc, and does not fail swap.target, which may require it.
 */
static int stop_maker(struct taker *taker, const struct setup_step *step) {
    struct sentence text = step->kind == STEP_ZRAM_UNIT
                               ? sentence("[Unit]\nConditionPathExists=!/\n")
                               : sentence("[%s]\nhost-memory-limit = 0\n", step->subject);

    return marked_file_write(taker, step_file(step).text, text.text)
               ?: TAKE_PROGRAM(taker, "systemctl", "daemon-reload");
}

static int restart_maker(struct taker *taker, const struct setup_step *step) {
    bool is_unit = step->kind == STEP_ZRAM_UNIT;
    struct sentence unit = is_unit ? sentence("%s", step->subject) : sentence("dev-%s.swap", step->subject);
    struct sample sample;
    int r = marked_file_remove(taker, step_file(step).text);

    remove_folder_of(step_file(step).text);
    if (r < 0 || (r = TAKE_PROGRAM(taker, "systemctl", "daemon-reload")) < 0)
        return r;
    host_sample(taker->host, SAMPLE_NO_PARAMETERS, &sample);
    /* Its package may have been removed since. */
    if ((!is_unit || or_zero(sample.swap.zram_bytes) == 0) &&
        TAKE_PROGRAM(taker, "systemctl", "start", "--", unit.text) < 0)
        log_warning("%s", taker->error.text);
    return 0;
}

/* After a reboot the device is gone or empty, and its maker brings it back. */
static int turn_zram_on(const struct setup_step *step) {
    int flags = step->priority >= 0 ? SWAP_FLAG_PREFER | (step->priority & SWAP_FLAG_PRIO_MASK) : 0;

    swapon(step->subject, flags);
    return 0;
}

int step_take(struct taker *taker, const struct setup_step *step) {
    switch (step->kind) {
    case STEP_SWAP_ON:
        return TAKE_PROGRAM(taker, "swapon", "--", step->subject);
    case STEP_SWAP_FILE:
        return swap_file_take(taker, step);
    case STEP_CONFIG:
        return marked_file_write(taker, step_file(step).text, "[zswap]\nenabled = yes\n")
                   ?: reload_daemon(taker);
    case STEP_ENABLE_SERVICE:
        return TAKE_PROGRAM(taker, "systemctl", "enable", "--quiet", SERVICE);
    case STEP_START_SERVICE:
        return TAKE_PROGRAM(taker, "systemctl", "start", SERVICE);
    case STEP_ZRAM_UNIT:
    case STEP_ZRAM_GENERATOR:
        return stop_maker(taker, step);
    case STEP_ZRAM_OFF:
        return swap_turn_off(taker, step->subject) ?: reload_daemon(taker);
    default:
        return turn_zswap_on(taker);
    }
}

int step_undo(struct taker *taker, const struct setup_step *step) {
    switch (step->kind) {
    case STEP_SWAP_FILE:
        return swap_file_undo(taker, step);
    case STEP_CONFIG:
        return marked_file_remove(taker, step_file(step).text) ?: reload_daemon(taker);
    case STEP_ENABLE_SERVICE:
        return TAKE_PROGRAM(taker, "systemctl", "disable", "--quiet", SERVICE);
    case STEP_START_SERVICE:
        return TAKE_PROGRAM(taker, "systemctl", "stop", SERVICE);
    case STEP_ZRAM_UNIT:
    case STEP_ZRAM_GENERATOR:
        return restart_maker(taker, step);
    case STEP_ZRAM_OFF:
        return turn_zram_on(step);
    default:
        return 0;
    }
}

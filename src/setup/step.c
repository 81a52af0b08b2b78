/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "setup/step.h"

#include <stdarg.h>

#include "base/macro.h"
#include "host/startup.h"

struct setup_step *steps_add(struct setup_steps *steps, enum step_kind kind, const char *subject) {
    steps->n = MIN(steps->n + 1, STEPS_MAX);

    struct setup_step *step = &steps->items[steps->n - 1];
    *step = (struct setup_step){.kind = kind};
    snprintf(step->subject, sizeof(step->subject), "%.*s", (int)sizeof(step->subject) - 1, subject);
    return step;
}

const char *step_id(enum step_kind kind) {
    static const char *const ids[STEP_KIND_COUNT] = {
        [STEP_SWAP_ON] = "swap-on",
        [STEP_SWAP_FILE] = "swap-file",
        [STEP_CONFIG] = "config",
        [STEP_ENABLE_SERVICE] = "enable-service",
        [STEP_START_SERVICE] = "start-service",
        [STEP_ZRAM_UNIT] = "zram-unit",
        [STEP_ZRAM_GENERATOR] = "zram-generator",
        [STEP_ZRAM_OFF] = "zram-off",
        [STEP_ZSWAP_ON] = "zswap-on",
    };

    return ids[kind];
}

struct sentence sentence(const char *format, ...) {
    struct sentence out;
    va_list list;

    va_start(list, format);
    vsnprintf(out.text, sizeof(out.text), format, list);
    va_end(list);
    return out;
}

/* The drop-ins begin with zz, so that they are read last and outrank the others. */
struct word step_file(const struct setup_step *step) {
    struct word out = {""};

    if (step->kind == STEP_SWAP_FILE)
        snprintf(out.text, sizeof(out.text), UNIT_DIR "%.400s", swap_unit_name(step->subject).text);
    else if (step->kind == STEP_CONFIG)
        snprintf(out.text, sizeof(out.text), "/etc/zswapd.conf.d/zz-setup.conf");
    else if (step->kind == STEP_ZRAM_UNIT)
        snprintf(out.text, sizeof(out.text), UNIT_DIR "%s.d/zz-zswapd.conf", step->subject);
    else if (step->kind == STEP_ZRAM_GENERATOR)
        snprintf(out.text, sizeof(out.text), "/etc/systemd/zram-generator.conf.d/zz-zswapd-%s.conf",
                 step->subject);
    return out;
}

struct sentence step_describe(const struct setup_step *step) {
    struct word subject = shown(step->subject), file = shown(step_file(step).text);

    switch (step->kind) {
    case STEP_SWAP_ON:
        return sentence("Turn on the swap in %s, which is set to start at boot but is not in use.",
                        subject.text);
    case STEP_SWAP_FILE:
        return sentence("Make %s of swap in the file %s, and use it now and at every boot.",
                        format_bytes(step->bytes).text, subject.text);
    case STEP_CONFIG:
        return sentence("Write enabled = yes to %s, because %s turns zswap off.", file.text, subject.text);
    case STEP_ENABLE_SERVICE:
        return sentence("Have zswapd start at every boot.");
    case STEP_START_SERVICE:
        return sentence("Start zswapd.");
    case STEP_ZRAM_UNIT:
        return sentence("Keep %s, which puts swap on zram, from starting again.", subject.text);
    case STEP_ZRAM_GENERATOR:
        return sentence("Keep zram-generator from making %s again.", subject.text);
    case STEP_ZRAM_OFF:
        if (step->bytes == 0)
            return sentence("Turn off the swap on %s, which is empty.", subject.text);
        return sentence("Turn off the swap on %s. The %s in it moves to RAM and to the other swap.",
                        subject.text, format_bytes(step->bytes).text);
    default:
        return sentence("Have zswapd turn zswap on.");
    }
}

struct sentence step_describe_undo(const struct setup_step *step) {
    struct word subject = shown(step->subject);

    switch (step->kind) {
    case STEP_SWAP_FILE:
        return sentence("Turn off the swap in %s, and remove that file and its unit.", subject.text);
    case STEP_CONFIG:
        return sentence("Remove %s.", shown(step_file(step).text).text);
    case STEP_ENABLE_SERVICE:
        return sentence("Keep zswapd from starting at boot.");
    case STEP_START_SERVICE:
        return sentence("Stop zswapd, which puts its settings back.");
    case STEP_ZRAM_UNIT:
        return sentence("Let %s put swap on zram again.", subject.text);
    case STEP_ZRAM_GENERATOR:
        return sentence("Let zram-generator make %s again.", subject.text);
    case STEP_ZRAM_OFF:
        return sentence("Turn on the swap on %s, if that device is still there.", subject.text);
    default:
        return (struct sentence){""};
    }
}

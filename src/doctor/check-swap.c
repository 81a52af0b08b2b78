/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The swap behind the pool. "zswapctl setup" mends what it can, and its plan says where it cannot. */

#include "doctor/check.h"
#include "setup/size.h"

static void explain_obstacle(struct finding *f, const struct obstacle *obstacle) {
    say(f, "%s%s", f->message[0] ? " " : "", obstacle->why.text);
    fix(f, "%s", obstacle->advice.text);
}

/* Returns false if setup would refuse. */
static bool fix_by_setup(const struct doctor_input *in, struct finding *f) {
    struct obstacle refusal = in->plan ? in->plan->refusal : kind_obstacle(in->sample, in->facts);

    if (refusal.id)
        explain_obstacle(f, &refusal);
    else
        fix(f, SETUP_COMMAND);
    return !refusal.id;
}

static bool plan_has(const struct setup_plan *plan, enum step_kind kind) {
    for (size_t i = 0; i < plan->steps.n; i++)
        if (plan->steps.items[i].kind == kind)
            return true;
    return false;
}

/* Swap on zram is a finding of its own when it is on, and none when it is off. */
static const struct listed_swap *find_failed(const struct doctor_input *in, const struct listed_swap *after) {
    const struct startup *startup = &in->facts->startup;

    for (const struct listed_swap *s = after ? after + 1 : startup->swaps;
         s < startup->swaps + startup->n_swaps; s++)
        if (!listed_swap_is_in_use(s, &in->sample->swap) && !listed_swap_is_zram(s))
            return s;
    return NULL;
}

static void say_failed(const struct listed_swap *swap, struct finding *f) {
    static const char *const causes[] = {
        [SWAP_FAULT_UNKNOWN] = "it failed or was turned off, and its journal says which",
        [SWAP_FAULT_MISSING] = "that does not exist",
        [SWAP_FAULT_HOLES] = "the file has holes, as one made with truncate or cp does",
        [SWAP_FAULT_NO_SIGNATURE] = "that has no swap signature",
        [SWAP_FAULT_COPY_ON_WRITE] = "the file is copy-on-write, which btrfs does not allow for swap",
    };

    say(f, "%s%s, for %s, is not active: %s.", f->message[0] ? " " : "", swap_unit_name(swap->path).text,
        shown(swap->path).text, causes[swap->fault]);
}

/* Nothing here overwrites the file or the device, since the entry may name the wrong one. */
static void fix_failed(const struct listed_swap *swap, struct finding *f) {
    struct word unit = shell_word(swap_unit_name(swap->path).text), path = shell_word(swap->path);

    if (swap->fault == SWAP_FAULT_UNKNOWN) {
        fix(f, "swapon %s || journalctl -b -u %s", path.text, unit.text);
        return;
    }
    fix(f, "# This turns the entry off, and leaves %s as it is.", path.text);
    if (streq(swap->place.path, "/etc/fstab"))
        fix(f, "sed -i --follow-symlinks '%us/^/#/' /etc/fstab && systemctl daemon-reload", swap->place.line);
    else
        fix(f, "rm %s && systemctl daemon-reload", shell_word(swap->place.path).text);
}

/* One that shows no fault may have been turned off on purpose. */
void check_swap_failed(const struct doctor_input *in, struct finding *f) {
    for (const struct listed_swap *s = NULL; in->sample->swap.total_bytes != 0 && (s = find_failed(in, s));) {
        say_failed(s, f);
        fix_failed(s, f);
        if (s->fault != SWAP_FAULT_UNKNOWN)
            f->severity = SEVERITY_WARNING;
    }
}

void check_no_swap(const struct doctor_input *in, struct finding *f) {
    if (in->sample->swap.total_bytes != 0)
        return;
    /* A Kubernetes node has none on purpose. */
    f->severity = kind_of(in)->kubelet_forbids_swap ? SEVERITY_INFO : SEVERITY_ERROR;
    say(f, "There is no swap. zswap is a cache in front of a swap file or partition, and does nothing "
           "without one. A running zswapd starts work as soon as swap appears.");
    for (const struct listed_swap *s = NULL; (s = find_failed(in, s));)
        say_failed(s, f);
    fix_by_setup(in, f);
}

void check_swap_on_zfs(const struct doctor_input *in, struct finding *f) {
    struct obstacle obstacle = zvol_obstacle(&in->sample->swap);

    f->severity = SEVERITY_WARNING;
    if (obstacle.id)
        explain_obstacle(f, &obstacle);
}

void check_zram(const struct doctor_input *in, struct finding *f) {
    const struct swap_sample *swap = &in->sample->swap;
    uint64_t disk_bytes = or_zero(difference(swap->total_bytes, swap->zram_bytes));
    bool enabled = in->sample->zswap.enabled == 1;

    if (!has_zram(in->sample))
        return;
    f->severity = enabled || disk_bytes ? SEVERITY_WARNING : SEVERITY_INFO;
    say(f, "%s of swap is on zram, so zswapd does not tune. ", format_bytes(swap->zram_bytes).text);
    if (enabled)
        say(f, "zswap is on in front of it, and pages are compressed twice.");
    else
        say(f, "zswap is off, which is right in front of zram.");
    if (disk_bytes)
        say(f,
            " zram can fill up with the coldest pages and keep them in RAM, while later ones go to the %s on "
            "disk.",
            format_bytes(disk_bytes).text);
    for (size_t i = 0; in->plan && i < in->plan->steps.n; i++) {
        const struct setup_step *step = &in->plan->steps.items[i];

        if (step->kind == STEP_ZRAM_UNIT || step->kind == STEP_ZRAM_GENERATOR)
            say(f, " It comes from %s.",
                step->kind == STEP_ZRAM_UNIT ? shown(step->subject).text : "zram-generator");
    }
    if (fix_by_setup(in, f)) {
        say(f, " The fix moves to zswap with swap on disk%s.",
            in->sample->boot_disabled == 1 ? ", and overrules zswap.enabled=0" : "");
    } else if (enabled && !strstr(f->fix, SETUP_COMMAND)) {
        say(f, " Until then, the fix turns zswap off.");
        fix_setting(in, f, "enabled", "no");
    }
}

/* Only its owner knows whether the file can go, so the fix removes nothing. */
static void report_tmpfs(const struct doctor_input *in, struct finding *f) {
    const struct swap_sample *swap = &in->sample->swap;

    say(f,
        "Swap has %s free of %s, and when it runs out a process is killed. Files in a tmpfs take %s of it, "
        "and the largest is %s. They stay there until they are removed, so remove those that nobody needs.",
        format_bytes(difference(swap->total_bytes, swap->used_bytes)).text,
        format_bytes(swap->total_bytes).text, format_bytes(in->facts->tmpfs_swap_bytes).text,
        shown(in->facts->tmpfs_file).text);
    fix(f, "zswapctl processes");
}

void check_swap_small(const struct doctor_input *in, struct finding *f) {
    const struct sample *s = in->sample;
    struct swap_lack lack = swap_lack(s, in->facts, s->swap.total_bytes);

    if (!at_work(s) || lack.bytes == 0)
        return;
    f->severity = lack.is_grave ? SEVERITY_WARNING : SEVERITY_INFO;
    if (lack.is_nearly_full && in->facts->tmpfs_swap_bytes > s->swap.used_bytes / 2) {
        report_tmpfs(in, f);
        return;
    }
    say(f,
        "Swap has %s free of %s, and each page in zswap holds a swap slot. The pool takes %s of its limit of "
        "%s. When swap runs out a process is killed%s. Add about %s more swap.",
        format_bytes(difference(s->swap.total_bytes, s->swap.used_bytes)).text,
        format_bytes(s->swap.total_bytes).text, format_bytes(s->zswap.pool_bytes).text,
        format_bytes(sample_limit_bytes(s)).text,
        in->facts->swap_is_watched ? ", and systemd-oomd or earlyoom may do that at 90%" : "",
        format_bytes(lack.bytes).text);
    if (in->plan && in->plan->no_room.id && !plan_has(in->plan, STEP_SWAP_FILE))
        explain_obstacle(f, &in->plan->no_room);
    else
        fix_by_setup(in, f);
}

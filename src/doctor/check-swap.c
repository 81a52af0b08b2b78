/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The swap behind the pool. */

#include "doctor/check.h"

/* The largest swap file that a fix makes, so that a big machine's root file system is not filled. */
#define SWAP_FILE_MAX_BYTES (16 * GIB)

#define USUAL_RATIO 3

static void fix_swap_file(struct finding *f, uint64_t bytes) {
    uint64_t mib = howmany(CLAMP(bytes, 1, SWAP_FILE_MAX_BYTES), 128 * MIB) * 128;

    /* On btrfs a swap file must not be copy-on-write, and keeps its subvolume from being snapshotted. */
    fix(f, "d=$(mktemp -u /swapfile.XXXX) && f=$d &&");
    fix(f, "if [ \"$(stat -f -c %%T /)\" = btrfs ]; then");
    fix(f, "  f=$d/file && btrfs subvolume create \"$d\" &&");
    fix(f, "  { chattr +C \"$d\" || btrfs filesystem mkswapfile -s %" PRIu64 "M \"$f\"; }", mib);
    fix(f, "fi && (umask 077 && fallocate -l %" PRIu64 "M \"$f\") && mkswap \"$f\" && swapon \"$f\" &&", mib);
    fix(f, "printf '\\n%%s none swap nofail 0 0\\n' \"$f\" >>/etc/fstab ||");
    fix(f, "{ swapoff \"$f\" 2>/dev/null || true; rm -rf \"$d\"; false; }");
}

static bool is_in_use(const struct swap_sample *swap, const struct listed_swap *listed) {
    for (const struct swap_device *d = swap->devices; d < swap->devices + swap->n_devices; d++)
        /* A link that cannot be followed from here may lead to any partition. */
        if (streq(d->path, listed->path) || (!d->is_file && !listed->resolved[0]) ||
            (d->is_file
                 ? listed->fault == SWAP_FAULT_UNKNOWN && streq(basename(d->path), basename(listed->path))
                 : streq(basename(d->path), basename(listed->resolved))))
            return true;
    return false;
}

static const struct listed_swap *find_failed(const struct doctor_input *in, const struct listed_swap *after) {
    const struct setup *setup = &in->facts->setup;

    for (const struct listed_swap *s = after ? after + 1 : setup->swaps; s < setup->swaps + setup->n_swaps;
         s++)
        if (!is_in_use(&in->sample->swap, s))
            return s;
    return NULL;
}

/* As systemd-escape --path does. */
static struct word unit_of(const char *path) {
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789:_.";
    struct word out;
    char *end = out.text;

    for (const char *p = path + 1; *p; p++)
        if (*p == '/')
            *end++ = '-';
        else if (strchr(plain, *p) && !(*p == '.' && p == path + 1))
            *end++ = *p;
        else
            end += sprintf(end, "\\x%02x", (unsigned char)*p);
    memcpy(end, ".swap", sizeof(".swap"));
    return out;
}

/* Nothing here overwrites the file or the device, since the entry may name the wrong one. */
static void report_failed(const struct listed_swap *swap, struct finding *f) {
    static const char *const causes[] = {
        [SWAP_FAULT_UNKNOWN] = "it failed or was turned off, and its journal says which",
        [SWAP_FAULT_MISSING] = "that does not exist",
        [SWAP_FAULT_HOLES] = "the file has holes, as one made with truncate or cp does",
        [SWAP_FAULT_NO_SIGNATURE] = "that has no swap signature",
        [SWAP_FAULT_COPY_ON_WRITE] = "the file is copy-on-write, which btrfs does not allow for swap",
    };
    struct word unit = unit_of(swap->path), path = shell_word(swap->path);

    say(f, "%s%s, for %s, is not active: %s.", f->message[0] ? " " : "", unit.text, shown(swap->path).text,
        causes[swap->fault]);
    if (swap->fault == SWAP_FAULT_UNKNOWN)
        fix(f, "swapon %s || journalctl -b -u %s", path.text, shell_word(unit.text).text);
    else if (swap->fault == SWAP_FAULT_NO_SIGNATURE)
        fix(f, "# If it holds nothing of value: mkswap %s && swapon %s", path.text, path.text);
    else
        fix(f,
            "# Correct or remove the entry for %s in /etc/fstab. With none, zswapctl doctor offers a new "
            "file.",
            path.text);
}

/* One that shows no fault may have been turned off on purpose. */
void check_swap_failed(const struct doctor_input *in, struct finding *f) {
    for (const struct listed_swap *s = NULL; in->sample->swap.total_bytes != 0 && (s = find_failed(in, s));) {
        report_failed(s, f);
        if (s->fault != SWAP_FAULT_UNKNOWN)
            f->severity = SEVERITY_WARNING;
    }
}

void check_no_swap(const struct doctor_input *in, struct finding *f) {
    if (in->sample->swap.total_bytes != 0)
        return;
    f->severity = SEVERITY_ERROR;
    say(f, "There is no swap. zswap is a cache in front of a swap file or partition, and does nothing "
           "without one. A running zswapd starts work as soon as swap appears.");
    for (const struct listed_swap *s = NULL; (s = find_failed(in, s));)
        report_failed(s, f);
    if (!f->fix[0])
        fix_swap_file(f, in->sample->memory.total_bytes);
}

static void fix_drop_zram(const struct swap_sample *swap, struct finding *f) {
    for (size_t i = 0; i < swap->n_devices; i++)
        if (swap->devices[i].is_zram)
            fix(f, "swapoff %s", shell_word(swap->devices[i].path).text);
    /* The units of zram-generator, zram-tools and zram-config. */
    fix(f, "systemctl mask dev-zram0.swap zramswap.service zram-config.service");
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
        say(f, "zswap is on in front of it, and pages are compressed twice. ");
    else
        say(f, "zswap is off, which is right in front of zram. ");
    if (disk_bytes)
        say(f, "zram fills first and keeps the coldest pages in RAM, while later ones go to the %s on disk. ",
            format_bytes(disk_bytes).text);
    say(f,
        "Use either zram alone (enabled = no, and no other swap), or zswap with swap on disk only (swapoff "
        "the zram). ");

    if (enabled && !disk_bytes) {
        say(f, "The fix keeps zram.");
        fix_setting(in, f, "enabled", "no");
        return;
    }
    say(f, "The fix moves to zswap.");
    if (!disk_bytes) {
        fix_swap_file(f, in->sample->memory.total_bytes);
        /* zram must stay if the file could not be made. */
        fix(f, "swapon --show=NAME | grep -qxF \"$f\" && {");
    }
    fix_drop_zram(swap, f);
    if (!disk_bytes)
        fix(f, "}");
}

/* The swap that the pool's free room would take up. */
static uint64_t room_in_slots_bytes(const struct zswap_sample *zswap, uint64_t limit_bytes) {
    uint64_t pool_bytes = or_zero(zswap->pool_bytes);
    /* A nearly empty pool tells nothing of the ratio, nor does one of a few uniform pages. */
    double ratio =
        pool_bytes >= MIB ? (double)or_zero(zswap->stored_bytes) / (double)pool_bytes : USUAL_RATIO;

    return (uint64_t)((double)difference(limit_bytes, pool_bytes) * CLAMP(ratio, 1, 5));
}

/* Only its owner knows whether the file can go, so the fix removes nothing. */
static void report_tmpfs(const struct doctor_input *in, struct finding *f) {
    const struct swap_sample *swap = &in->sample->swap;

    say(f,
        "Swap has %s free of %s, and when it runs out a process is killed. Files in a tmpfs take %s of it, "
        "and the "
        "largest is %s. They stay there until they are removed, so remove those that nobody needs.",
        format_bytes(difference(swap->total_bytes, swap->used_bytes)).text,
        format_bytes(swap->total_bytes).text, format_bytes(in->facts->tmpfs_swap_bytes).text,
        shown(in->facts->tmpfs_file).text);
    fix(f, "zswapctl processes");
}

void check_swap_small(const struct doctor_input *in, struct finding *f) {
    const struct sample *s = in->sample;
    uint64_t limit_bytes = sample_limit_bytes(s), total_bytes = s->swap.total_bytes;
    bool watched = in->facts->swap_is_watched;

    if (!at_work(s) || !known(limit_bytes) || !known(s->swap.used_bytes))
        return;

    uint64_t usable_bytes = watched ? total_bytes / 10 * 9 : total_bytes,
             free_bytes = difference(total_bytes, s->swap.used_bytes);
    uint64_t lack_bytes =
        difference(room_in_slots_bytes(&s->zswap, limit_bytes), difference(usable_bytes, s->swap.used_bytes));
    /* By the kernel's default, since zswapd raises the limit only as far as swap allows. */
    uint64_t full_bytes = USUAL_RATIO * MIN(limit_bytes, or_zero(s->memory.total_bytes) / 5);
    bool nearly_full = free_bytes < total_bytes / (watched ? 5 : 10);
    bool too_small = usable_bytes < MIN(watched ? full_bytes : full_bytes / 2, SWAP_FILE_MAX_BYTES / 2);
    if (!nearly_full && !too_small &&
        (lack_bytes == 0 || total_bytes >= MIN(limit_bytes, SWAP_FILE_MAX_BYTES)))
        return;

    lack_bytes = MAX(lack_bytes, nearly_full ? total_bytes / 2 : difference(full_bytes, usable_bytes));
    lack_bytes = MIN(lack_bytes + (watched ? lack_bytes / 9 : 0), SWAP_FILE_MAX_BYTES);
    f->severity = nearly_full || too_small ? SEVERITY_WARNING : SEVERITY_INFO;
    if (nearly_full && in->facts->tmpfs_swap_bytes > s->swap.used_bytes / 2) {
        report_tmpfs(in, f);
        return;
    }
    say(f,
        "Swap has %s free of %s, and each page in zswap holds a swap slot. The pool takes %s of its limit of "
        "%s. When swap "
        "runs out a process is killed%s. Add about %s more swap.",
        format_bytes(free_bytes).text, format_bytes(total_bytes).text, format_bytes(s->zswap.pool_bytes).text,
        format_bytes(limit_bytes).text, watched ? ", and systemd-oomd or earlyoom may do that at 90%" : "",
        format_bytes(lack_bytes).text);
    fix_swap_file(f, lack_bytes);
}

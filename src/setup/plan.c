/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "setup/plan.h"

#include <ctype.h>

void setup_note(struct setup_plan *plan, struct sentence note) {
    if (plan->n_notes < NOTES_MAX)
        plan->notes[plan->n_notes++] = note;
}

struct obstacle zvol_obstacle(const struct swap_sample *swap) {
    for (const struct swap_device *d = swap->devices; d < swap->devices + swap->n_devices; d++) {
        const char *number = startswith(basename(d->path), "zd");

        if (!d->is_file && number && isdigit((unsigned char)*number))
            return (struct obstacle){
                "zfs",
                sentence("The swap on %s is a ZFS volume. ZFS needs memory to write to it, so the machine "
                         "can hang "
                         "when memory runs out.",
                         shown(d->path).text),
                sentence("# Put swap on a partition outside ZFS, and take the volume out of /etc/fstab.\n"
                         "# Then run: swapoff %s",
                         shell_word(d->path).text)};
    }
    return (struct obstacle){0};
}

struct obstacle kind_obstacle(const struct sample *sample, const struct facts *facts) {
    const struct kind *kind = &facts->startup.kind;

    if (kind->host == HOST_SYSTEM_CONTAINER || kind->host == HOST_APP_CONTAINER)
        return (struct obstacle){"container",
                                 {"This is a container, and swap and zswap belong to its host."},
                                 {"# Install zswapd on the host, and run \"zswapctl setup\" there."}};
    if (kind->host == HOST_WSL)
        return (struct obstacle){
            "wsl",
            {"This is WSL, where Windows supplies the kernel and the swap."},
            {"# In Windows, set swap= or kernel= under [wsl2] in .wslconfig, and run \"wsl --shutdown\"."}};
    if (kind->kubelet_forbids_swap && sample->swap.total_bytes == 0)
        return (struct obstacle){
            "kubelet",
            {"This is a Kubernetes node whose kubelet forbids swap, and would not start again with any."},
            sentence("# To allow swap, set failSwapOn: false in %s.\n# Then run \"zswapctl setup\".",
                     kind->kubelet_config[0] ? shown(kind->kubelet_config).text
                                             : "the kubelet's configuration")};
    return zvol_obstacle(&sample->swap);
}

static struct obstacle system_obstacle(const struct site *site) {
    if (site->sample->zswap.present != 1)
        return (struct obstacle){"no-zswap", {"This kernel has no zswap."}, {"zswapctl doctor"}};
    if (site->lacks_systemd || site->etc_is_read_only)
        return (struct obstacle){
            "no-units",
            sentence("Setup works with systemd's units, and %s.",
                     site->lacks_systemd ? "systemd is not running" : UNIT_DIR " is read-only"),
            {"# Add swap on disk, and start zswapd, in this system's own way."}};
    if (site->facts->startup.kind.service_is_masked)
        return (struct obstacle){
            "masked", {"Someone has masked zswapd.service."}, {"systemctl unmask zswapd && " SETUP_COMMAND}};
    if (site->config_error)
        return (struct obstacle){"config",
                                 sentence("The configuration has an error: %s", site->config_error->text),
                                 {"zswapctl config check && " SETUP_COMMAND}};
    if (site->config && site->config->dry_run)
        return (struct obstacle){"dry-run",
                                 {"zswapd is set to dry_run = yes, so it would not turn zswap on."},
                                 {"# Take out the line for dry_run that \"zswapctl config show\" names."}};
    return (struct obstacle){0};
}

static struct sentence name_place(const struct place *place) {
    return place->line ? sentence("line %u of %s", place->line, place->path)
                       : sentence("the kernel command line");
}

/* The boot loader is left alone, since zswapd can turn zswap on later, and a mistake there stops the boot. */
static void plan_config(const struct site *site, struct setup_plan *plan) {
    static const struct setting by_default = {.steer = STEER_AUTO};
    const struct setting *setting = site->config ? &site->config->parameters[KNOB_ENABLED] : &by_default;
    const struct startup *startup = &site->facts->startup;
    struct sentence cause = {""};

    if (setting->steer == STEER_AUTO && site->sample->boot_disabled == 1)
        cause = sentence("zswap.enabled=0 on the kernel command line");
    for (const struct setting_request *r = startup->requests; r < startup->requests + startup->n_requests;
         r++) {
        if (!request_disables(r) || r->replaced_by.line)
            continue;
        if (r->kind == REQUEST_NEXT_BOOT && setting->steer == STEER_AUTO)
            cause = sentence("zswap.enabled=0 in %s", name_place(&r->place).text);
        if (r->kind == REQUEST_SCRIPT)
            setup_note(plan, sentence("Take out %s. It turns zswap off at boot, and may run after zswapd.",
                                      shown(name_place(&r->place).text).text));
    }
    if (setting->steer == STEER_FIXED ? !setting->value
                                      : setting->steer == STEER_KEEP && site->sample->zswap.enabled != 1)
        cause = sentence("%s", site->config->origins[KNOB_ENABLED] ?: "the configuration");
    if (cause.text[0])
        steps_add(&plan->steps, STEP_CONFIG, cause.text);
}

static void plan_zram(const struct site *site, struct setup_plan *plan) {
    const struct swap_sample *swap = &site->sample->swap;
    const struct zram_makers *makers = &site->zram;

    for (const struct setup_step *step = makers->steps; step < makers->steps + makers->n; step++)
        if (text_file_state(site->root_fd, step_file(step).text) != FILE_OWN)
            steps_add(&plan->steps, step->kind, step->subject);
    for (const struct swap_device *d = swap->devices; d < swap->devices + swap->n_devices; d++) {
        struct setup_step *step = d->is_zram ? steps_add(&plan->steps, STEP_ZRAM_OFF, d->path) : NULL;

        if (step) {
            step->bytes = d->used_bytes;
            step->priority = d->priority;
        }
    }
    if (or_zero(swap->zram_bytes) == 0)
        return;

    struct word place = shown(name_place(&makers->elsewhere).text);
    if (makers->elsewhere.line && makers->n == 0)
        plan->refusal = (struct obstacle){
            "zram-script",
            sentence("Swap is put on zram by %s. That file may do other work too, so setup cannot stop it.",
                     place.text),
            sentence("# Take the swap on zram out of %s, or turn it off in that program's settings.\n"
                     "# Then reboot, or run swapoff on the zram, and run \"zswapctl setup\".",
                     shown(makers->elsewhere.path).text)};
    else if (makers->elsewhere.line)
        setup_note(plan, sentence("Check %s, which may also put swap on zram.", place.text));
    else if (makers->n == 0)
        setup_note(plan,
                   sentence("Nothing was found that makes the zram at boot. If it is back after a reboot, "
                            "\"zswapctl doctor\" says so."));
}

static struct obstacle file_obstacle(const struct site *site, const struct setup_steps *steps) {
    for (const struct setup_step *step = steps->items; step < steps->items + steps->n; step++) {
        struct word file = step_file(step);

        if (file.text[0] && text_file_state(site->root_fd, file.text) == FILE_FOREIGN)
            return (struct obstacle){
                "foreign-file",
                sentence("Setup needs the name %s, and did not make what is there.", shown(file.text).text),
                sentence("# Move %s away, and run \"zswapctl setup\".", shown(file.text).text)};
    }
    return (struct obstacle){0};
}

static void plan_steps(const struct site *site, struct setup_plan *plan) {
    setup_plan_swap(site, plan);
    if (plan->refusal.id)
        return;
    plan_config(site, plan);
    if (!site->facts->startup.kind.service_is_enabled)
        steps_add(&plan->steps, STEP_ENABLE_SERVICE, "");
    if (!site->daemon_runs)
        steps_add(&plan->steps, STEP_START_SERVICE, "");
    plan_zram(site, plan);
    if (site->sample->zswap.enabled != 1)
        steps_add(&plan->steps, STEP_ZSWAP_ON, "");
    if (!plan->refusal.id)
        plan->refusal = file_obstacle(site, &plan->steps);
}

void setup_plan(const struct site *site, struct setup_plan *ret) {
    *ret = (struct setup_plan){.refusal = kind_obstacle(site->sample, site->facts)};
    if (!ret->refusal.id)
        ret->refusal = system_obstacle(site);
    if (!ret->refusal.id)
        plan_steps(site, ret);
    if (ret->refusal.id)
        ret->steps.n = ret->n_notes = 0;
}

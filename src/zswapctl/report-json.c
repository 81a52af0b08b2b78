/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "report/describe.h"
#include "zswapctl/kills.h"
#include "zswapctl/report.h"

/* An estimate can be far off, so a try without zswap is advised only from this cost on. */
#define COSTLY_SECONDS 60

static uint64_t whole(double figure) {
    return figure >= 0 ? (uint64_t)figure : isnan(figure) ? UNKNOWN : 0;
}

static void add_episode(struct json_object *object, const struct tally *shortage, double epoch) {
    const double *figures = shortage->totals.figures;

    json_add_real(object, "start_seconds", epoch + shortage->short_start);
    json_add_real(object, "end_seconds", epoch + shortage->short_end);
    json_add_real(object, "lost_seconds", figures[FIGURE_LOST]);
    json_add_uint(object, "swapped_bytes", whole(figures[FIGURE_MOVED]));
    json_add_uint(object, "written_bytes", whole(figures[FIGURE_WRITTEN]));
    json_add_uint(object, "kernel_kills", whole(figures[FIGURE_KILLS]));
    json_add_parties(object, "causes", shortage->causes, CAUSES_MAX, "grown_bytes");
    json_add_parties(object, "waited", shortage->waiters, WAITERS_KEPT, "seconds");
    json_add_deeds(object, shortage->deeds);
    json_add_text(object, "message", describe_shortage(shortage).text);
}

static void add_step(struct json_object *advice, const char *id, const char *message, const char *command) {
    struct json_object *object = json_length(advice) < ADVICE_MAX ? json_add_object(advice, NULL) : NULL;

    json_add_text(object, "id", id);
    json_add_text(object, "message", message);
    json_add_text(object, "command", command);
}

static void add_finding(struct json_object *advice, const struct finding *finding,
                        const struct outlook *outlook) {
    const char *id = finding_name(finding->id);
    char text[256];

    snprintf(text, sizeof(text), "Keep %s off the disk:", describe_party(&outlook->slowest).text);
    if (finding->id == FINDING_SLOW_WAKING)
        add_step(advice, id, text, finding->fix);
    else if (finding->id == FINDING_SHORT_OF_RAM && outlook_blames_limits(outlook))
        add_step(advice, id, "Raise the memory limit of the unit that waits. This shows it:", finding->fix);
    else if (finding->id == FINDING_SHORT_OF_RAM)
        add_step(advice, id, "Add RAM, or make a large program smaller. This lists them:", finding->fix);
    else if (finding->severity > SEVERITY_INFO)
        add_step(advice, id, finding_help(finding->id), "zswapctl doctor");
}

static void add_advice(struct json_object *advice, const struct findings *findings,
                       const struct outlook *outlook) {
    /* What keeps zswap from working comes first, then the waiting, and then the other warnings. */
    for (int round = 0; round < 3; round++)
        for (const struct finding *f = findings->items; f < findings->items + findings->n; f++) {
            bool waits = f->id == FINDING_SHORT_OF_RAM || f->id == FINDING_SLOW_WAKING;

            if (round == (f->severity == SEVERITY_ERROR ? 0 : waits ? 1 : 2))
                add_finding(advice, f, outlook);
        }
    if (outlook->saved_seconds <= -MAX(COSTLY_SECONDS, outlook->lost_seconds / 2))
        add_step(advice, "zswap-costs",
                 "Try a day without zswap, and compare the reports:", "zswapctl set enabled no --for 1d");
}

struct json_object *report_json(const struct period *period, const struct findings *findings,
                                bool with_kills) {
    struct json_object *document = json_new_document();
    const struct outlook *outlook = &period->outlook;
    const double *figures = period->totals.figures;
    double epoch = period->boot.epoch;
    bool seen = !isnan(period->totals.end);

    json_add_real(document, "since_seconds", epoch + period->since);
    json_add_real(document, "until_seconds", epoch + period->until);
    json_add_real(document, "first_seconds", epoch + period->totals.start);
    json_add_real(document, "last_seconds", epoch + period->totals.end);
    json_add_real(document, "lost_seconds", outlook->lost_seconds);

    struct json_object *episodes = json_add_array(document, "episodes");
    for (size_t i = 0; i < period->n_shortages; i++)
        add_episode(json_add_object(episodes, NULL), &period->shortages[i], epoch);

    struct json_object *kills = json_add_array(document, "kills");
    if (with_kills)
        kills_read(kills, epoch + period->since, epoch + period->until);

    struct json_object *zswap = json_add_object(document, "zswap");
    json_add_uint(zswap, "saved_bytes", whole(figures[FIGURE_SAVED]));
    json_add_uint(zswap, "unwritten_bytes", seen ? whole(figures[FIGURE_UNWRITTEN]) : UNKNOWN);
    json_add_real(zswap, "saved_seconds", outlook->saved_seconds);

    struct json_object *ram = json_add_object(document, "ram");
    json_add_uint(ram, "short_bytes", outlook->short_bytes);
    json_add_uint(ram, "spare_bytes", outlook->spare_bytes);
    add_advice(json_add_array(document, "advice"), findings, outlook);
    return document;
}

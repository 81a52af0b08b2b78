/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Prints the programs' own tables for the scripts beside this file: LIST, NAME, REMARK and TEXT, with tabs.
 */
#include "config/key.h"
#include "report/metrics.h"

/* A key's row also has its section, and the words to offer for it. */
static void print_key(const struct config_key *key) {
    printf("keys\t%s\t%s\t%s\t%s\t", key->name, key->default_text, key->help, key->section);
    for (const char *const *word = key->words; word && *word; word++)
        if (!streq(*word, "true") && !streq(*word, "false"))
            printf(" %s", *word);
    putchar('\n');
}

int main(void) {
    const struct metric_info *metric;

    for (size_t i = 0; i < CONFIG_KEY_COUNT; i++)
        print_key(&config_keys[i]);
    for (enum writeback_mode mode = 0; mode <= WRITEBACK_KEEP; mode++)
        printf("modes\t%s\t\t\n", writeback_mode_name(mode));
    for (enum knob knob = 0; knob < KNOB_COUNT; knob++)
        printf("knobs\t%s\t\t\n", knob_name(knob));
    for (enum reason reason = 0; reason < REASON_COUNT; reason++)
        printf("reasons\t%s\t\t%s\n", reason_id(reason), reason_text(reason));
    for (enum finding_id id = 0; id < FINDING_COUNT; id++)
        printf("findings\t%s\t\t%s\n", finding_name(id), finding_help(id));
    for (size_t i = 0; (metric = metric_info(i)); i++)
        printf("metrics\t%s\t%s%s%s\t%s\n", metric->name, metric->type, *metric->labels ? " by " : "",
               metric->labels, metric->help);
    return fflush(stdout) != 0;
}

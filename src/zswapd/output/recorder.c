/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapd/output/recorder.h"

#include <errno.h>

#include "base/log.h"
#include "report/trace.h"
#include "zswapd/support/byte-queue.h"

/* A sample of 10,000 cgroups fits. Only the pages in use take memory. */
#define RECORD_BYTES_MAX (8 * MIB)

struct record {
    size_t length;
    char text[RECORD_BYTES_MAX];
};

struct recorder {
    struct byte_queue *queue;
    struct trace_writer *writer;
    uint64_t config_generation;
    bool warned_of_drop, failing;
    struct record record;
};

static void write_records(void *userdata, const char *data, size_t size) {
    struct recorder *recorder = userdata;

    for (size_t at = 0, length; at < size; at += sizeof(length) + length) {
        memcpy(&length, data + at, sizeof(length));

        int r = trace_writer_append(recorder->writer, data + at + sizeof(length), length);
        if (!TAKE(recorder->failing, r < 0) && r < 0)
            log_warning_errno(r, "Cannot write the trace: %m. It will have a gap.");
    }
}

int recorder_new(const char *path, struct recorder **ret) {
    struct recorder *recorder = calloc(1, sizeof(*recorder));

    if (!recorder)
        return -ENOMEM;

    int r = trace_writer_new(path, TRACE_FILE_BYTES_MAX, &recorder->writer);
    if (r >= 0)
        r = byte_queue_new("zswap-trace", sizeof(struct record), write_records, recorder, &recorder->queue);
    if (r < 0) {
        recorder_free(recorder);
        return r;
    }
    *ret = recorder;
    return 0;
}

void recorder_free(struct recorder *recorder) {
    if (!recorder || !byte_queue_free(recorder->queue, 2 * USEC_PER_SEC))
        return;
    trace_writer_freep(&recorder->writer);
    free(recorder);
}

static bool queue(struct recorder *recorder, size_t length) {
    struct record *record = &recorder->record;

    record->length = length;
    if (length < sizeof(record->text) &&
        byte_queue_add(recorder->queue, record, sizeof(length) + length) == 0)
        return true;
    if (!TAKE(recorder->warned_of_drop, true))
        log_warning("The trace's disk is not keeping up, so the trace will have gaps.");
    return false;
}

void recorder_add(struct recorder *recorder, const struct config *config, const struct sample *sample) {
    char *text = recorder->record.text;

    /* A sample under the wrong config would replay wrongly, so it goes if its config does. */
    if (recorder->config_generation != config->generation &&
        !queue(recorder, trace_encode_config(text, RECORD_BYTES_MAX, config)))
        return;
    recorder->config_generation = config->generation;
    queue(recorder, trace_encode_sample(text, RECORD_BYTES_MAX, sample));
}

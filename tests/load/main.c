/* SPDX-License-Identifier: GPL-2.0-or-later */
#include <errno.h>
#include <fcntl.h>
#include <getopt.h>
#include <inttypes.h>

#include "base/file.h"
#include "base/log.h"
#include "base/units.h"
#include "meter.h"
#include "work.h"

#define EXIT_USAGE 2
#define EXIT_CORRUPT 3

static const char help[] =
    "Usage: zswapload [OPTION...] PHASE[:KEY=VALUE,...]...\n"
    "Puts a load on memory, verifies every page that it reads, and prints its figures as JSON.\n"
    "\n"
    "  --size SIZE    the set: 700M, 2G, or 140% of RAM\n"
    "  --random PCT   the share of each page that is random, and so does not compress (25)\n"
    "  --file PATH    keep the set in a file; without --size, read one that was filled before\n"
    "  --mmap         read that file through a mapping, not with pread\n"
    "  --redis SOCKET keep the set in the Redis at this Unix socket, a key for each page\n"
    "  --server CMD   read the set from this program, which has it already and takes a line at a time\n"
    "  --request TEXT the line that reads page {} there; the answer must be \"ok\"\n"
    "  --epoch TIME   the time on the monotonic clock that until= counts from (the load's start)\n"
    "  --text PATH    fill pages from this file, over and over, in place of --random\n"
    "  --seed N       another order of the random pages (0)\n"
    "  --json PATH    write the figures there, not to standard output\n"
    "  --quiet        no progress on standard error\n"
    "\n"
    "Phases, run in order; one operation is one 4 KiB page:\n"
    "  fill           write each page, in order; a later fill rewrites them\n"
    "  run            read random pages, and dirty them if they are in memory\n"
    "  verify         read each page, in order\n"
    "  free           give the set's memory back, until the next fill\n"
    "  sleep          touch nothing\n"
    "  wait:file=F    sleep until F exists; fails if time= runs out first\n"
    "  mark:file=F    create F\n"
    "  ready          tell systemd that the unit (Type=notify) has started\n"
    "\n"
    "Keys:\n"
    "  time=20s ops=N      end the phase; with neither, run and sleep last until a signal\n"
    "  until=90s           end it that long after the epoch, so that loads can share a timetable\n"
    "  from=SIZE hot=SIZE  use hot= bytes of the set, starting at from= (all of it)\n"
    "  warm=SIZE every=N   for run: one operation in N goes to the warm= bytes that follow those\n"
    "  skew=1              for run: a page's share of the operations falls with its place, as in Zipf's law\n"
    "  rate=N              at most N operations a second\n"
    "  work=25us           compute that long in each operation, as a real program would\n"
    "  nops=12000          the same in instructions, which is far cheaper on a virtual clock\n"
    "  random=PCT          for fill, in place of --random\n"
    "  write=PCT           for run: the share of reads that dirty their page (100)\n"
    "  name=WORD           the phase's name in the output\n"
    "\n"
    "SIGUSR1 ends the phase. SIGTERM and SIGINT end the load, with its figures.\n"
    "Exit status: 0 fine, 1 failed, 2 usage, 3 a page was corrupt.\n"
    "\n"
    "  zswapload --size 800M --random 45 fill run:hot=330M,time=20s | jq '.runs'\n"
    "  systemd-run -u db -p Type=notify zswapload --size 200M fill ready sleep verify\n"
    "  zswapload --file data --size 300M fill && zswapload --file data run:ops=100000\n";

struct options {
    uint64_t size_bytes, random_percent, seed, epoch_usec;
    const char *file, *redis, *server, *request, *text, *json;
    bool mmap, quiet, help;
};

static struct work work = {.pages.fd = -1};
static volatile sig_atomic_t stopping;

static void on_signal(int number) {
    work.end_phase = true;
    if (number != SIGUSR1)
        stopping = true;
}

static int parse_options(int argc, char **argv, struct options *options) {
    static const struct option table[] = {
        {"size", required_argument, NULL, 's'},   {"random", required_argument, NULL, 'r'},
        {"file", required_argument, NULL, 'f'},   {"seed", required_argument, NULL, 't'},
        {"json", required_argument, NULL, 'j'},   {"quiet", no_argument, NULL, 'q'},
        {"redis", required_argument, NULL, 'R'},  {"text", required_argument, NULL, 'T'},
        {"server", required_argument, NULL, 'S'}, {"request", required_argument, NULL, 'Q'},
        {"epoch", required_argument, NULL, 'e'},  {"mmap", no_argument, NULL, 'm'},
        {"help", no_argument, NULL, 'h'},         {0},
    };

    for (int c; (c = getopt_long(argc, argv, "h", table, NULL)) >= 0;) {
        if (c == '?')
            return -EINVAL;
        if (c == 's' && (parse_size(optarg, &options->size_bytes) < 0 || options->size_bytes < PAGE_BYTES))
            return log_error_errno(EINVAL, "Bad --size '%s': write it like 700M or 140%%.", optarg);
        if (c == 'r' && parse_percent(optarg, &options->random_percent) < 0)
            return log_error_errno(EINVAL, "Bad --random '%s': give 0 to 100.", optarg);
        if (c == 't' && parse_count(optarg, &options->seed) < 0)
            return log_error_errno(EINVAL, "Bad --seed '%s': give a number.", optarg);
        if (c == 'e' && parse_time(optarg, &options->epoch_usec) < 0)
            return log_error_errno(EINVAL, "Bad --epoch '%s': write it like 1200s.", optarg);
        if (c == 'S')
            options->server = optarg;
        if (c == 'Q')
            options->request = optarg;
        if (c == 'f')
            options->file = optarg;
        if (c == 'R')
            options->redis = optarg;
        if (c == 'T')
            options->text = optarg;
        if (c == 'j')
            options->json = optarg;
        options->mmap |= c == 'm';
        options->quiet |= c == 'q';
        options->help |= c == 'h';
    }
    if (!options->help && (optind == argc || (!options->size_bytes && !options->file)))
        return log_error_errno(EINVAL, "Give --size or --file, and at least one phase; see --help.");
    if (!options->server != !options->request)
        return log_error_errno(EINVAL, "Give --server and --request together.");
    return 0;
}

static int run_phases(const struct phase *phases, size_t count, FILE *out) {
    uint64_t start_usec = now_usec(CLOCK_MONOTONIC);
    int r = 0;

    fprintf(out, "{\"schema\":1,\"size_bytes\":%" PRIu64 ",\"phases\":[", work.pages.count * PAGE_BYTES);
    for (size_t i = 0; i < count && r == 0 && !stopping; i++) {
        fputs(i ? ",\n" : "\n", out);
        r = work_phase(&work, &phases[i], out);
        work.end_phase = false;
    }
    fputs("\n],\"runs\":{", out);
    histogram_print(&work.runs, work.runs_nsec, out);
    fprintf(out, "},\"seconds\":%.3f,\"ok\":%s}\n",
            (double)(now_usec(CLOCK_MONOTONIC) - start_usec) / USEC_PER_SEC, r == 0 ? "true" : "false");
    return r;
}

static int open_set(const struct options *options) {
    uint64_t count = options->size_bytes / PAGE_BYTES;
    const char *place = options->file ? options->file : options->server ? options->server : options->redis;
    int r;

    if (options->file)
        r = pages_open(place, count, &work.pages);
    else if (options->server)
        r = pages_serve(place, options->request, count, &work.pages);
    else
        r = place ? pages_connect(place, count, &work.pages) : pages_map(count, &work.pages);
    if (r == 0 && options->file && options->mmap)
        r = pages_map_file(&work.pages);
    if (r < 0)
        return log_error_errno(r, "Cannot use %s: %m", place ? place : "that much memory");

    r = options->text ? pages_use_text(&work.pages, options->text) : 0;
    return r < 0 ? log_error_errno(r, "Cannot use %s: %m", options->text) : 0;
}

static int run(const struct options *options, const struct phase *phases, size_t count) {
    _cleanup_free_ char *text = NULL;
    size_t size;

    int r = open_set(options);
    if (r < 0)
        return r;
    work.random_state = UINT64_C(0x2545f4914f6cdd1d) * (2 * options->seed + 1);
    work.epoch_usec = options->epoch_usec;
    work.quiet = options->quiet;

    FILE *out = open_memstream(&text, &size);
    if (!out)
        return log_error_errno(ENOMEM, "Out of memory.");
    int result = run_phases(phases, count, out);
    if (fclose(out) != 0)
        return log_error_errno(ENOMEM, "Out of memory.");

    r = options->json ? write_atomic_at(AT_FDCWD, options->json, text, size, 0644)
                      : write_all(STDOUT_FILENO, text, size);
    if (r == -EEXIST && options->json) /* a device, such as /dev/null */
        r = write_file_at(AT_FDCWD, options->json, text);
    if (r < 0)
        log_error_errno(r, "Cannot write the figures: %m");
    pages_done(&work.pages);
    return result < 0 ? result : r;
}

int main(int argc, char **argv) {
    struct options options = {.random_percent = 25, .epoch_usec = now_usec(CLOCK_MONOTONIC)};

    if (parse_options(argc, argv, &options) < 0)
        return EXIT_USAGE;
    if (options.help)
        return fputs(help, stdout) < 0;

    size_t count = (size_t)(argc - optind);
    _cleanup_free_ struct phase *phases = calloc((size_t)argc, sizeof(*phases));
    if (!phases)
        return EXIT_FAILURE;
    for (size_t i = 0; i < count; i++) {
        phases[i] = (struct phase){.random_percent = options.random_percent, .write_percent = 100};
        if (phase_parse(argv[optind + (int)i], &phases[i]) < 0)
            return EXIT_USAGE;
    }

    signal(SIGUSR1, on_signal);
    signal(SIGTERM, on_signal);
    signal(SIGINT, on_signal);
    int r = run(&options, phases, count);
    return r == -EILSEQ ? EXIT_CORRUPT : r < 0;
}

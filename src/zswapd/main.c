/* SPDX-License-Identifier: GPL-2.0-or-later */
#include <errno.h>
#include <getopt.h>
#include <malloc.h>
#include <sched.h>
#include <sys/prctl.h>
#include <sysexits.h>

#include "base/bus-names.h"
#include "zswapd/knobs/restore.h"
#include "zswapd/loop/loop.h"
#include "zswapd/loop/memory-lock.h"
#include "zswapd/loop/run-dir.h"
#include "zswapd/output/journal.h"
#include "zswapd/output/recorder.h"
#include "zswapd/output/textfile.h"
#include "zswapd/settings/settings.h"

#define EXIT_USAGE 2
#define CARRY_ON (-1)

/* After a crash with no systemd, the keeper has the lock until it has restored the knobs. */
#define LOCK_WAIT_USEC (2 * USEC_PER_SEC)

static const char help[] =
    "Usage: zswapd [OPTION...]\n"
    "\n"
    "Steers zswap by the time that swapping costs.\n"
    "Runs in the foreground, and puts its settings back when it stops.\n"
    "\n"
    "  -c, --config FILE  read FILE, and not /etc/zswapd.conf and its drop-ins\n"
    "  -n, --dry-run      log the decisions, and change nothing\n"
    "      --container    never turn writeback off, since the keeper would die with the daemon\n"
    "      --record FILE  write a trace for \"zswapctl replay\"\n"
    "      --restore      put back what a daemon that died has left changed, and exit\n"
    "  -v, --verbose      log at debug level\n"
    "  -h, --help         show this help\n"
    "      --version      show the version\n"
    "\n"
    "Example: sudo zswapd --dry-run\n"
    "Usually it runs as a service: sudo systemctl enable --now zswapd\n";

struct program {
    const char *record_path;
    bool restore;
    struct runtime runtime;
    struct keeper keeper;
    struct daemon daemon;
};

static int usage_error(void) {
    fputs("Try \"zswapd --help\".\n", stderr);
    return EXIT_USAGE;
}

/* Returns an exit status, or CARRY_ON. */
static int parse_arguments(struct program *p, int argc, char **argv) {
    static const struct option options[] = {
        {"config", required_argument, NULL, 'c'},
        {"dry-run", no_argument, NULL, 'n'},
        {"record", required_argument, NULL, 'r'},
        {"restore", no_argument, NULL, 'R'},
        {"verbose", no_argument, NULL, 'v'},
        {"help", no_argument, NULL, 'h'},
        {"version", no_argument, NULL, 'V'},
        {"container", no_argument, NULL, 'C'},
        {0},
    };

    for (int option; (option = getopt_long(argc, argv, "c:nvh", options, NULL)) >= 0;)
        if (option == 'c')
            p->daemon.config_path = optarg;
        else if (option == 'n')
            p->daemon.force_dry_run = true;
        else if (option == 'r')
            p->record_path = optarg;
        else if (option == 'C')
            p->daemon.in_container = true;
        else if (option == 'R')
            p->restore = true;
        else if (option == 'v')
            p->daemon.verbose = true;
        else if (option == 'h' || option == 'V')
            return fputs(option == 'h' ? help : "zswapd " ZSWAPD_VERSION "\n", stdout) < 0 ||
                   fflush(stdout) != 0;
        else
            return usage_error();

    if (optind < argc)
        log_error("Takes no arguments but options. For commands such as \"status\", use zswapctl.");
    else if (p->restore && p->daemon.force_dry_run)
        log_error("--restore writes to the kernel, so it does not go with --dry-run.");
    else
        return CARRY_ON;
    return usage_error();
}

static int restore(const struct program *p, enum restore what) {
    _cleanup_(ledger_done) struct ledger ledger = {0};
    int r = ledger_init(&ledger);

    if (r < 0)
        return log_error_errno(r, "Cannot restore the knobs: %m.");
    return restore_leftovers(p->daemon.host, &ledger, p->runtime.dir_fd, what);
}

/* This runs in the keeper, which has released the guarded cgroups by now. */
static void after_death(void *userdata) {
    struct program *p = userdata;

    journal_open();
    restore(p, RESTORE_ALL);
    runtime_close(&p->runtime);
    journal_close();
}

static int start_keeper(struct program *p) {
    _cleanup_close_ int pressure_fd = host_open_pressure_trigger(p->daemon.host);

    /* Under systemd, ExecStopPost= restores the other knobs, so the keeper need not. */
    return keeper_start(pressure_fd, p->runtime.lock_fd, is_service() ? NULL : after_death, p, &p->keeper);
}

static int start_recording(struct program *p) {
    int r = p->record_path ? recorder_new(p->record_path, &p->daemon.recorder) : 0;

    if (r == -EEXIST)
        return log_error_errno(r, "Will not replace %s or its .1, which is not a trace. Choose another name.",
                               p->record_path);
    return r < 0 ? log_error_errno(r, "Cannot record to %s: %m.", p->record_path) : 0;
}

/*
 * For the loop's thread alone. A nice value was not enough: beside three thrashing loads it waited 2 s for
 * the CPU. A kernel that budgets real time by cgroup refuses, and the daemon does without.
 */
static void take_priority(void) {
    if (sched_setscheduler(0, SCHED_RR | SCHED_RESET_ON_FORK, &(struct sched_param){.sched_priority = 1}) < 0)
        log_full(LOG_DEBUG, errno, NULL, "Cannot take real-time priority: %m.");
}

static int steer(struct program *p) {
    struct daemon *d = &p->daemon;

    /* An entry that cannot be restored now stays in the log, and with it the true original. */
    restore_leftovers(d->host, &d->applier.claims.ledger, d->runtime_fd, RESTORE_BUT_POOL);

    int r = settings_init(d);
    if (r < 0)
        return r == -EINVAL ? EX_CONFIG : EXIT_FAILURE;
    if (start_recording(p) < 0)
        return EX_CANTCREAT;
    r = runtime_write_pid(&p->runtime);
    if (r < 0)
        log_warning_errno(r, "Cannot write " PID_FILE ": %m.");
    r = lock_memory();
    if (r < 0)
        log_warning_errno(r, "Cannot lock memory: %m. The daemon may be slow when memory is short.");
    take_priority();

    /* The kernel kills all else in a PID namespace when its first process ends. */
    d->in_container |= getpid() == 1;
    if (d->in_container)
        log_info("In a container, so no cgroup's writeback is turned off.");
    log_info("Version " ZSWAPD_VERSION " started%s.", d->config->dry_run ? ", as a dry run" : "");
    return loop_run(d) < 0 ? EXIT_FAILURE : EXIT_SUCCESS;
}

static void prepare_process(void) {
    sigset_t signals;

    loop_signals(&signals);
    sigprocmask(SIG_BLOCK, &signals, NULL);
    signal(SIGPIPE, SIG_IGN);
    signal(SIGCHLD, SIG_DFL);

    /* Memory is locked, so a huge page, or a large block that malloc() held on to, would be lost for good. */
    prctl(PR_SET_THP_DISABLE, 1L, 0L, 0L, 0L);
    mallopt(M_MMAP_THRESHOLD, (int)(64 * KIB));
}

static int run_daemon(struct program *p) {
    struct daemon *d = &p->daemon;
    char enabled[KNOB_VALUE_SIZE];

    if (host_read_parameter(d->host, KNOB_ENABLED, enabled) == -ENOENT) {
        log_error("This kernel has no zswap. Boot one that was built with CONFIG_ZSWAP.");
        return EX_UNAVAILABLE;
    }
    host_trim();
    prepare_process();

    int status = EXIT_FAILURE, r = start_keeper(p);
    if (r < 0) {
        log_error_errno(r, "Cannot start the keeper process: %m.");
        return status;
    }
    journal_open();
    d->keeper = &p->keeper;
    d->runtime_fd = p->runtime.dir_fd;

    r = daemon_init(d);
    if (r < 0)
        log_error_errno(r, "Cannot start: %m.");
    else
        status = steer(p);
    if (daemon_done(d) < 0 && status == EXIT_SUCCESS)
        status = EXIT_FAILURE;
    settings_done(d);
    return status;
}

static int run(struct program *p) {
    int r = runtime_open(host_root_fd(p->daemon.host), LOCK_WAIT_USEC, &p->runtime);

    if (r == -EBUSY) {
        log_error("Another zswapd is running. Stop it first, as with \"systemctl stop zswapd\".");
        return EX_TEMPFAIL;
    }
    if (r < 0) {
        log_error_errno(r, "Cannot use " RUNTIME_DIR ": %m.");
        return EXIT_FAILURE;
    }
    if (!p->restore)
        return run_daemon(p);
    journal_open();
    /* When this runs as ExecStopPost=, systemd tells it how the daemon has ended. */
    r = restore(p, streq(getenv("EXIT_STATUS") ?: "", "USR1") ? RESTORE_BUT_POOL : RESTORE_ALL);
    textfile_remove_leftover(host_root_fd(p->daemon.host));
    return r < 0 ? EXIT_FAILURE : EXIT_SUCCESS;
}

static void end_by_signal(int number) {
    sigset_t signals;

    sigemptyset(&signals);
    sigaddset(&signals, number);
    raise(number);
    sigprocmask(SIG_UNBLOCK, &signals, NULL);
}

int main(int argc, char **argv) {
    static struct program program; /* too large for the stack to be a good place */
    struct program *p = &program;
    int status = parse_arguments(p, argc, argv);

    if (status != CARRY_ON)
        return status;
    if (geteuid() != 0) {
        log_error("Needs root. Use sudo, or \"zswapctl status\" just to look.");
        return EX_NOPERM;
    }

    int r = host_new(NULL, &p->daemon.host);
    if (r < 0) {
        log_error_errno(r, "Cannot read /proc and /sys: %m.");
        return EXIT_FAILURE;
    }
    p->runtime = RUNTIME_NONE;
    status = run(p);
    runtime_close(&p->runtime);
    journal_close();
    host_free(p->daemon.host);
    if (p->daemon.restarting)
        end_by_signal(RESTART_SIGNAL);
    return status;
}

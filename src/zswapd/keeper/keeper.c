/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapd/keeper/keeper.h"

#include <errno.h>
#include <poll.h>
#include <sys/eventfd.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <sys/timerfd.h>
#include <sys/wait.h>

/* The name lacks "zswapd", so that killing the daemon by name spares the keeper. */
#define KEEPER_NAME "zswap-keeper"

#define DEATH_SIGNAL SIGUSR1

/* With a file's two descriptors it adds the cgroup, and without them it removes it. */
struct request {
    uint64_t id;
    uint64_t newest_child_id;
};

union descriptors {
    struct cmsghdr header;
    char space[CMSG_SPACE(2 * sizeof(int))];
};

struct kept {
    size_t n;
    struct {
        uint64_t id;
        struct writeback_file file;
    } items[KEPT_MAX];
};

static void forget(struct kept *kept, uint64_t id) {
    for (size_t i = 0; i < kept->n; i++)
        if (kept->items[i].id == id) {
            writeback_file_close(&kept->items[i].file);
            kept->items[i] = kept->items[--kept->n];
            return;
        }
}

/* Returns 1 after a request, 0 if there is none, and -EPIPE once the daemon is gone. */
static int receive(int socket_fd, struct kept *kept) {
    struct request request;
    union descriptors control;
    struct msghdr message = {
        .msg_iov = &(struct iovec){&request, sizeof(request)},
        .msg_iovlen = 1,
        .msg_control = &control,
        .msg_controllen = sizeof(control),
    };
    ssize_t n = recvmsg(socket_fd, &message, 0);
    int fds[2];

    if (n <= 0)
        return n == 0 ? -EPIPE : 0;
    forget(kept, request.id);
    if (message.msg_controllen == 0 || control.header.cmsg_len != CMSG_LEN(sizeof(fds)))
        return 1;

    memcpy(fds, CMSG_DATA(&control.header), sizeof(fds));
    struct writeback_file file = {fds[0], fds[1], request.newest_child_id};
    if (kept->n == KEPT_MAX) {
        writeback_file_close(&file);
        return 1;
    }
    kept->items[kept->n].id = request.id;
    kept->items[kept->n++].file = file;
    return 1;
}

static void release(const struct kept *kept, int released_fd) {
    if (kept->n > 0)
        eventfd_write(released_fd, 1);
    for (size_t i = 0; i < kept->n; i++)
        writeback_file_release(&kept->items[i].file);
}

static void query(const struct keeper *keeper, pid_t parent) {
    struct itimerspec left;

    if (timerfd_gettime(keeper->timer_fd, &left) < 0 ||
        left.it_value.tv_sec <= (time_t)(KEEPER_PATIENCE_USEC / USEC_PER_SEC))
        return;
    keeper_expect(keeper, now_usec(CLOCK_MONOTONIC));
    kill(parent, KEEPER_QUERY_SIGNAL);
}

/* A release with nothing to act on faults in the code and the stack that a real one needs, and locks them. */
static void rehearse(struct kept *kept) {
    eventfd_t unused;

    mlockall(MCL_CURRENT | MCL_FUTURE | MCL_ONFAULT);
    *kept = (struct kept){.n = 1, .items[0].file = {.dir_fd = -1, .fd = -1}};
    eventfd_read(-1, &unused);
    query(&KEEPER_NONE, 0);
    keeper_expect(&KEEPER_NONE, now_usec(CLOCK_MONOTONIC));
    kill(getpid(), 0);
    receive(-1, kept);
    release(kept, -1);
    forget(kept, 0);
}

/* The socket alone would miss a death that leaves a thread stuck in the kernel, with the files still open. */
static int watch_parent(void) {
    sigset_t signals;

    sigfillset(&signals);
    sigprocmask(SIG_SETMASK, &signals, NULL);
    sigemptyset(&signals);
    sigaddset(&signals, DEATH_SIGNAL);
    prctl(PR_SET_PDEATHSIG, DEATH_SIGNAL);
    return signalfd(-1, &signals, SFD_NONBLOCK);
}

static void rename_self(void) {
    size_t room = strlen(program_invocation_name);

    prctl(PR_SET_NAME, KEEPER_NAME);
    memset(program_invocation_name, 0, room);
    snprintf(program_invocation_name, room + 1, "%s", KEEPER_NAME);
}

/* Returns when the daemon has died and everything is released. */
static void keep(const struct keeper *keeper, int pressure_fd, pid_t parent) {
    int signal_fd = watch_parent(), r = 0;
    struct pollfd events[] = {
        {.events = POLLPRI},
        {.fd = keeper->socket_fd, .events = POLLIN},
        {.fd = keeper->timer_fd, .events = POLLIN},
        {.fd = signal_fd, .events = POLLIN},
    };
    struct kept kept;

    setsid(); /* out of reach of the terminal's job control, which stops the daemon */
    rename_self();
    rehearse(&kept);
    for (bool alive = getppid() == parent; alive;) {
        struct signalfd_siginfo signal;
        eventfd_t expirations;

        events[0].fd = kept.n > 0 ? pressure_fd : -1;
        poll(events, ELEMENTSOF(events), -1);
        alive = read(signal_fd, &signal, sizeof(signal)) < 0 || getppid() == parent;
        while ((r = receive(keeper->socket_fd, &kept)) > 0)
            continue;
        alive = alive && r == 0;
        if (!alive || eventfd_read(keeper->timer_fd, &expirations) == 0)
            release(&kept, keeper->released_fd);
        else if (events[0].revents & POLLERR)
            pressure_fd = -1;
        else if (events[0].revents)
            query(keeper, parent);
    }
}

int keeper_start(int pressure_fd, int lock_fd, void (*after_death)(void *userdata), void *userdata,
                 struct keeper *ret) {
    _cleanup_(keeper_stop) struct keeper keeper = KEEPER_NONE;
    int pair[2];

    if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC | SOCK_NONBLOCK, 0, pair) < 0)
        return -errno;

    _cleanup_close_ int far_fd = pair[1];
    keeper.socket_fd = pair[0];
    keeper.timer_fd = timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC | TFD_NONBLOCK);
    keeper.released_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    if (keeper.timer_fd < 0 || keeper.released_fd < 0)
        return -errno;

    pid_t parent = getpid(), pid = fork();
    if (pid < 0)
        return -errno;
    if (pid == 0) {
        close(TAKE(keeper.socket_fd, far_fd));
        if (!after_death)
            closep(&lock_fd);
        keep(&keeper, pressure_fd, parent);
        if (after_death)
            after_death(userdata);
        _exit(EXIT_SUCCESS);
    }
    keeper.pid = pid;
    *ret = TAKE(keeper, KEEPER_NONE);
    return 0;
}

void keeper_stop(struct keeper *keeper) {
    if (keeper->pid > 0) {
        kill(keeper->pid, SIGKILL);
        waitpid(keeper->pid, NULL, 0);
    }
    closep(&keeper->socket_fd);
    closep(&keeper->timer_fd);
    closep(&keeper->released_fd);
    *keeper = KEEPER_NONE;
}

bool keeper_alive(struct keeper *keeper) {
    if (keeper->pid > 0 && waitpid(keeper->pid, NULL, WNOHANG) != 0)
        keeper->pid = 0;
    return keeper->pid > 0;
}

static int send_request(const struct keeper *keeper, struct request request, union descriptors *control) {
    struct msghdr message = {
        .msg_iov = &(struct iovec){&request, sizeof(request)},
        .msg_iovlen = 1,
        .msg_control = control,
        .msg_controllen = control ? sizeof(*control) : 0,
    };

    return sendmsg(keeper->socket_fd, &message, MSG_NOSIGNAL) < 0 ? -errno : 0;
}

int keeper_add(const struct keeper *keeper, uint64_t id, const struct writeback_file *file) {
    int fds[] = {file->dir_fd, file->fd};
    union descriptors control = {.space = {0}};

    control.header.cmsg_len = CMSG_LEN(sizeof(fds));
    control.header.cmsg_level = SOL_SOCKET;
    control.header.cmsg_type = SCM_RIGHTS;
    memcpy(CMSG_DATA(&control.header), fds, sizeof(fds));
    return send_request(keeper, (struct request){id, file->newest_child_id}, &control);
}

int keeper_remove(const struct keeper *keeper, uint64_t id) {
    return send_request(keeper, (struct request){.id = id}, NULL);
}

void keeper_expect(const struct keeper *keeper, uint64_t time_usec) {
    uint64_t usec = time_usec + KEEPER_PATIENCE_USEC;
    struct itimerspec timer = {
        .it_value = {(time_t)(usec / USEC_PER_SEC), (long)(usec % USEC_PER_SEC * 1000)},
    };

    timerfd_settime(keeper->timer_fd, TFD_TIMER_ABSTIME, &timer, NULL);
}

bool keeper_released(const struct keeper *keeper) {
    eventfd_t n;

    return eventfd_read(keeper->released_fd, &n) == 0;
}

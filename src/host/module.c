/* SPDX-License-Identifier: GPL-2.0-or-later */
#include <errno.h>
#include <sys/stat.h>

#include "host/module-link.h"
#include "host/module.h"
#include "uapi/zswapmon.h"

#define MODULE_FOLDER "/sys/module/" ZSWAPMON_FAMILY_NAME

struct module_client {
    struct nl_sock *socket; /* opened when it is first needed */
    struct module_family family;
    ino_t inode; /* of MODULE_FOLDER when the family was found; each load makes a new one */

    struct module_row *rows; /* sorted by id */
    size_t n_rows, n_allocated;
    bool rows_complete; /* so a cgroup without a row has not swapped */
};

int module_client_new(struct module_client **ret) {
    struct module_client *client = calloc(1, sizeof(*client));

    if (!client)
        return -ENOMEM;
    *ret = client;
    return 0;
}

void module_client_free(struct module_client *client) {
    if (!client)
        return;
    nl_socket_free(client->socket);
    free(client->rows);
    free(client);
}

static int request(struct module_client *client, int command, int flags, link_handler_t handler,
                   void *context) {
    struct stat folder;

    if (stat(MODULE_FOLDER, &folder) < 0)
        return -errno;
    if (folder.st_ino != client->inode) {
        int r = link_find_family(&client->socket, &client->family);
        if (r < 0)
            return r;
        client->inode = folder.st_ino;
    }
    if (client->family.version != ZSWAPMON_VERSION)
        return -EPROTONOSUPPORT;
    return link_request(&client->socket, client->family.id, command, flags, handler, context);
}

static int on_stats(struct nlmsghdr *message, void *sample) {
    return module_parse_stats(message, sample);
}

int module_read(struct module_client *client, struct module_sample *ret) {
    struct module_sample sample = {0};
    int r = request(client, ZSWAPMON_CMD_GET_STATS, 0, on_stats, &sample);

    if (r < 0)
        return r;
    if (!sample.loaded)
        return -EBADMSG;
    *ret = sample;
    return 0;
}

struct visit {
    ages_visitor_t *function;
    void *context;
};

static int on_ages(struct nlmsghdr *message, void *context) {
    const struct visit *visit = context;
    struct ages_sample ages;
    int r = module_parse_ages(message, &ages);

    if (r >= 0)
        visit->function(&ages, visit->context);
    return r;
}

int module_read_ages(struct module_client *client, ages_visitor_t *visit, void *context) {
    return request(client, ZSWAPMON_CMD_GET_AGES, NLM_F_DUMP, on_ages, &(struct visit){visit, context});
}

static int on_row(struct nlmsghdr *message, void *context) {
    struct module_client *client = context;
    struct module_row row;
    int r = module_parse_row(message, &row);

    if (r < 0)
        return r;
    if (row.id == ZSWAPMON_OVERFLOW_ID) {
        client->rows_complete = !row.counted;
        return 0;
    }
    if (client->n_rows == client->n_allocated) {
        size_t n = MAX(2 * client->n_allocated, 64);
        struct module_row *rows = reallocarray(client->rows, n, sizeof(*rows));

        if (!rows)
            return -ENOMEM;
        client->rows = rows;
        client->n_allocated = n;
    }
    /* Where inode numbers have 32 bits, they are the low half of the id. */
    row.id = (unsigned long)row.id;
    client->rows[client->n_rows++] = row;
    return 0;
}

static int compare_rows(const void *a, const void *b) {
    const struct module_row *x = a, *y = b;

    return (x->id > y->id) - (x->id < y->id);
}

static void forget_rows(struct module_client *client) {
    client->n_rows = 0;
    client->rows_complete = false;
}

int module_read_cgroups(struct module_client *client) {
    forget_rows(client);
    int r = request(client, ZSWAPMON_CMD_GET_CGROUPS, NLM_F_DUMP, on_row, client);
    if (r < 0)
        forget_rows(client);
    else if (client->n_rows)
        qsort(client->rows, client->n_rows, sizeof(*client->rows), compare_rows);
    return r;
}

void module_fill_cgroup(const struct module_client *client, struct cgroup_sample *cgroup) {
    const struct module_row blank = {.id = cgroup->id}, *row = NULL;

    if (client->n_rows)
        row = bsearch(&blank, client->rows, client->n_rows, sizeof(blank), compare_rows);
    if (!row && client->rows_complete)
        row = &blank;
    if (!row)
        return;
    cgroup->rejected_pages = row->rejected_pages;
    if (!known(cgroup->disk_in_pages))
        cgroup->disk_in_pages = row->disk_in_pages;
}

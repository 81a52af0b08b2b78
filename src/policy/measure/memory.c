/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/measure/memory.h"

#include "policy/measure/prices.h"

#define FNV_BASIS UINT64_C(0xcbf29ce484222325)
#define FNV_PRIME UINT64_C(0x100000001b3)

/* This is FNV-1a. Keys are stored on disk, so it must not change. */
static uint64_t hash(uint64_t key, const char *text, size_t length) {
    for (size_t i = 0; i < length; i++)
        key = (key ^ (unsigned char)text[i]) * FNV_PRIME;
    return key;
}

/* Leaves out the number in "app-gnome-firefox-4711.scope", and in "app-org.kde.kate@0f3a.service". */
static size_t lasting_length(const char *path) {
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path, *instance = strchr(name, '@');
    size_t length = strlen(path);

    if (instance && startswith(name, "app-"))
        return (size_t)(instance - path);
    if (!endswith(path, ".scope"))
        return length;

    /* A UUID in the name counts as several numbers, so it is dropped too. */
    length -= strlen(".scope");
    for (const char *dash; (dash = memrchr(name, '-', (size_t)(path + length - name)));) {
        if (dash + 1 + strspn(dash + 1, "0123456789abcdef") < path + length)
            break;
        length = (size_t)(dash - path);
    }
    return length;
}

/* A pod gets a new name whenever it is replaced, so its containers go by their namespace and their own name.
 */
static uint64_t container_key(const char *name) {
    const char *in_pod = startswith(name, "k8s:");
    const char *pod = in_pod ? strchr(in_pod, ':') : NULL, *member = pod ? strchr(pod + 1, ':') : NULL;

    return member ? hash(hash(FNV_BASIS, name, (size_t)(pod - name)), member, strlen(member))
                  : hash(FNV_BASIS, name, strlen(name));
}

uint64_t memory_key(const struct cgroup_sample *cgroup) {
    return (*cgroup->name ? container_key(cgroup->name)
                          : hash(FNV_BASIS, cgroup->path, lasting_length(cgroup->path))) |
           1;
}

struct unit *memory_find(struct memory *memory, uint64_t key) {
    struct unit *oldest = memory->units;

    for (struct unit *unit = memory->units; unit < memory->units + UNITS_MAX; unit++) {
        if (unit->key == key)
            return unit;
        if (oldest->key != 0 && (unit->key == 0 || unit->noted_time < oldest->noted_time))
            oldest = unit;
    }
    return oldest;
}

/* Returns whether the known price was taken. */
static bool exchange(struct known_price *kept, uint64_t key, bool measured, double *seconds) {
    if (measured)
        *kept = (struct known_price){key | 1, *seconds};
    else if (kept->key == (key | 1))
        *seconds = kept->seconds;
    return kept->key == (key | 1);
}

void memory_exchange_prices(struct memory *memory, struct prices *p, const struct sample *sample) {
    const char *compressor = sample->zswap.compressor;
    uint64_t devices = FNV_BASIS;

    for (size_t i = 0; i < sample->swap.n_devices; i++)
        devices = hash(devices, sample->swap.devices[i].path, strlen(sample->swap.devices[i].path));

    /* Reads of files are only a guess at the price of swap, and a worse one than this. */
    if (sample->swap.n_devices > 0)
        p->has_read_swap |= exchange(&memory->disk, devices, p->has_read_swap, &p->disk_page_cost);
    if (*compressor)
        exchange(&memory->pool, hash(FNV_BASIS, compressor, strlen(compressor)),
                 p->has_timed_pool || p->stores.pages > 0, &p->pool_page_cost);
}

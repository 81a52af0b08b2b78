/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "zswapd/loop/memory-lock.h"

#include <errno.h>
#include <link.h>
#include <malloc.h>
#include <sys/mman.h>

#include "base/macro.h"

/* The loop calls into these. The others come with libsystemd, and need not be locked. */
static const char *const used_libraries[] = {"/libc.",  "/libsystemd.", "/libjson-c.", "/libcgroup.",
                                             "/libnl-", "/ld-",         "/ld64."};

static bool is_used(const char *path) {
    for (size_t i = 0; i < ELEMENTSOF(used_libraries); i++)
        if (strstr(path, used_libraries[i]))
            return true;
    return path[0] == '\0'; /* the program itself */
}

/* Where a read-only segment goes on with unwind tables, which only a debugger reads. */
static uintptr_t end_of_use(const struct dl_phdr_info *object, uintptr_t start, uintptr_t end) {
    for (size_t i = 0; i < object->dlpi_phnum; i++) {
        uintptr_t tables = object->dlpi_addr + object->dlpi_phdr[i].p_vaddr;

        if (object->dlpi_phdr[i].p_type == PT_GNU_EH_FRAME && tables > start && tables < end)
            return tables;
    }
    return end;
}

/* Locks what is used of an object, and unmaps the pages that were only needed to start. */
static int visit(struct dl_phdr_info *object, _unused_ size_t size, _unused_ void *userdata) {
    uintptr_t page_mask = (uintptr_t)sysconf(_SC_PAGESIZE) - 1;
    bool used = is_used(object->dlpi_name);

    /* Backwards, since the first segment holds these headers, and reading them would bring it back. */
    for (size_t i = object->dlpi_phnum; i-- > 0;) {
        const ElfW(Phdr) *segment = &object->dlpi_phdr[i];
        uintptr_t start = object->dlpi_addr + segment->p_vaddr, end = start + segment->p_filesz;

        if (segment->p_type != PT_LOAD)
            continue;

        bool read_only = !(segment->p_flags & PF_W);
        uintptr_t split = start & ~page_mask;
        if (used) {
            mlock((void *)start, end_of_use(object, start, end) - start);
            split = (end_of_use(object, start, end) + page_mask) & ~page_mask;
        }
        if (read_only && split < end)
            madvise((void *)split, end - split, MADV_DONTNEED);
        if (segment->p_offset == 0)
            break;
    }
    return 0;
}

static char *heap_start; /* NULL unless memory is locked */

static char *find_heap(void) {
    _cleanup_fclose_ FILE *maps = fopen("/proc/self/maps", "re");
    char line[256];

    while (maps && fgets(line, sizeof(line), maps))
        if (strstr(line, " [heap]"))
            return (char *)strtoul(line, NULL, 16);
    return NULL;
}

static size_t heap_bytes(void) {
    return (size_t)((char *)sbrk(0) - heap_start);
}

/* Locking everything would take three times the memory, and locking on fault alone leaves first faults. */
int lock_memory(void) {
    dl_iterate_phdr(visit, NULL);
    if (mlockall(MCL_CURRENT | MCL_FUTURE | MCL_ONFAULT) < 0)
        return -errno;
    heap_start = find_heap();
    return 0;
}

/* The kernel takes back no locked page, so the lock is lifted for a moment. */
void trim_heap(void) {
    if (!heap_start || munlock(heap_start, heap_bytes()) < 0)
        return;
    malloc_trim(0);
    mlock2(heap_start, heap_bytes(), MLOCK_ONFAULT);
}

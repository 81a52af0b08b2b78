/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

/* Facts about the kernel that the policy relies on. They are not choices: tuning.h has those. */

#include "base/units.h"

/* These are the defaults of max_pool_percent, accept_threshold_percent, vm.swappiness and vm.page-cluster. */
#define STOCK_PERCENT 20
#define STOCK_THRESHOLD_PERCENT 90
#define STOCK_SWAPPINESS 60
#define STOCK_PAGE_CLUSTER 3

/* The kernel reclaims this many pages at a time. */
#define BATCH_PAGES 64

/* Reclaim needs a few batches of pages to work with, and a huge page is 2 MiB. */
#define RECLAIM_SLACK_BYTES (4.0 * MIB)

/* The kernel reads at most this many pages ahead from swap. A larger request is part of a stream. */
#define REQUEST_PAGES 8

/* The kernel begins to reclaim when free RAM is at 1 to 5% of all RAM, and no file says where. */
#define WATERMARK_SHARE_MAX 0.05

/* This is the shortest window of a PSI trigger that needs no privilege. */
#define PSI_WINDOW_USEC (2 * USEC_PER_SEC)

/* A hibernation image is a copy of what is left in RAM, so that must be under half, less the reserves. */
#define IMAGE_RAM_SHARE 0.38

/*
 * Once a cgroup's pool is at its cap, its pages go to disk. With MGLRU the kernel kills as soon as all that
 * could be reclaimed is on its way there. Up to this much was seen in flight, and up to the second figure on
 * kernels that write back a whole batch for each store.
 */
#define IN_FLIGHT_BYTES (16.0 * MIB)
#define CLOSING_IN_FLIGHT_BYTES (40.0 * MIB)

/* With lzo, a load takes the first share of a store's time, and the rest of its fault takes the second. */
#define LOAD_TO_STORE (1.0 / 3)
#define FAULT_TO_STORE (1.0 / 8)

/* On programs' heaps, zstd packs this much tighter than a fast compressor, and takes this much longer. */
#define TIGHT_RATIO_FACTOR 1.3
#define TIGHT_COST_FACTOR 2.5

/* These serve until they are measured: a SATA SSD, a fast compressor on a current CPU, and typical data. */
#define FIRST_DISK_COST 200e-6
#define FIRST_POOL_COST 10e-6
#define ASSUMED_RATIO 2

/* No hard disk reads a page in less time, and any SSD does. */
#define SEEK_SECONDS 3e-3

/* Desktops have systemd-oomd kill after this long at its limit. It serves if the real time is not known. */
#define OOMD_ASSUMED_USEC (20 * USEC_PER_SEC)

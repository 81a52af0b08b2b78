// SPDX-License-Identifier: GPL-2.0-only
/*
 * Disks whose timing lives in the guest's own clock, so that under QEMU's -icount a run does not
 * depend on the host. Each ivshmem-plain device becomes /dev/vdX, and its memory is the contents.
 *
 * A request holds its disk for max(1 / iops, bytes / bps), and completes latency_us after that.
 * Each parameter has a value for each disk, and can change at any time. 0 is no limit.
 * With the parameter "partitions", all requests wait in one queue, as if there were one disk.
 */
#include <linux/blk-mq.h>
#include <linux/hrtimer.h>
#include <linux/module.h>
#include <linux/pci.h>
#include <linux/version.h>

#define DISKS 3
#define MEMORY_BAR 2
#define REQUEST_SECTORS_MAX 2048

static unsigned long iops[DISKS], bps[DISKS], latency_us[DISKS];
module_param_array(iops, ulong, NULL, 0644);
module_param_array(bps, ulong, NULL, 0644);
module_param_array(latency_us, ulong, NULL, 0644);
static bool partitions;
module_param(partitions, bool, 0644);

static struct sim {
	struct blk_mq_tag_set tags;
	char *data;
	spinlock_t lock; /* for free_at_ns */
	u64 free_at_ns;
} sims[DISKS];

static enum hrtimer_restart finish(struct hrtimer *timer)
{
	blk_mq_end_request(blk_mq_rq_from_pdu(timer), BLK_STS_OK);
	return HRTIMER_NORESTART;
}

static void finish_at(struct request *rq, u64 ns)
{
	struct hrtimer *timer = blk_mq_rq_to_pdu(rq);

#if KERNEL_VERSION(6, 13, 0) <= LINUX_VERSION_CODE
	hrtimer_setup(timer, finish, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
#else
	hrtimer_init(timer, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
	timer->function = finish;
#endif
	hrtimer_start(timer, ns, HRTIMER_MODE_ABS);
}

static void transfer(struct sim *sim, struct request *rq)
{
	char *at = sim->data + (blk_rq_pos(rq) << SECTOR_SHIFT);
	struct req_iterator iter;
	struct bio_vec vec;

	rq_for_each_segment(vec, rq, iter) {
		if (rq_data_dir(rq) == WRITE)
			memcpy_from_bvec(at, &vec);
		else
			memcpy_to_bvec(&vec, at);
		at += vec.bv_len;
	}
}

static u64 time_ns(u64 amount, u64 rate)
{
	return rate ? amount * NSEC_PER_SEC / rate : 0;
}

static blk_status_t submit(struct blk_mq_hw_ctx *hctx, const struct blk_mq_queue_data *bd)
{
	struct sim *sim = hctx->queue->queuedata;
	struct request *rq = bd->rq;
	size_t i = sim - sims;
	u64 busy_ns = max(time_ns(1, READ_ONCE(iops[i])),
			  time_ns(blk_rq_bytes(rq), READ_ONCE(bps[i])));
	u64 latency_ns = READ_ONCE(latency_us[i]) * NSEC_PER_USEC;
	unsigned long flags;
	u64 free_at_ns;

	blk_mq_start_request(rq);
	transfer(sim, rq);
	if (!busy_ns && !latency_ns) {
		blk_mq_end_request(rq, BLK_STS_OK);
		return BLK_STS_OK;
	}

	if (READ_ONCE(partitions))
		sim = &sims[0];
	spin_lock_irqsave(&sim->lock, flags);
	free_at_ns = max(sim->free_at_ns, ktime_get_ns()) + busy_ns;
	sim->free_at_ns = free_at_ns;
	spin_unlock_irqrestore(&sim->lock, flags);
	finish_at(rq, free_at_ns + latency_ns);
	return BLK_STS_OK;
}

static const struct blk_mq_ops queue_ops = { .queue_rq = submit };
static const struct block_device_operations disk_ops = { .owner = THIS_MODULE };

/* It claims to rotate, as the virtio disks of a guest on the real clock do. */
static struct gendisk *alloc_disk(struct sim *sim)
{
#if KERNEL_VERSION(6, 11, 0) <= LINUX_VERSION_CODE
	struct queue_limits limits = {
		.max_hw_sectors = REQUEST_SECTORS_MAX,
		.features = BLK_FEAT_ROTATIONAL,
	};

	return blk_mq_alloc_disk(&sim->tags, &limits, sim);
#else
	struct gendisk *disk = blk_mq_alloc_disk(&sim->tags, sim);

	if (!IS_ERR(disk))
		blk_queue_max_hw_sectors(disk->queue, REQUEST_SECTORS_MAX);
	return disk;
#endif
}

/* Nothing is undone on failure, or ever: a guest without its disks is thrown away. */
static int probe(struct pci_dev *pci, const struct pci_device_id *id)
{
	static int count;
	size_t size = pci_resource_len(pci, MEMORY_BAR);
	struct gendisk *disk;
	struct sim *sim;

	if (count == DISKS || pci_enable_device(pci))
		return -ENODEV;
	sim = &sims[count];
	spin_lock_init(&sim->lock);
	sim->data = memremap(pci_resource_start(pci, MEMORY_BAR), size, MEMREMAP_WB);
	sim->tags.ops = &queue_ops;
	sim->tags.nr_hw_queues = 1;
	sim->tags.queue_depth = 64;
	sim->tags.numa_node = NUMA_NO_NODE;
	sim->tags.cmd_size = sizeof(struct hrtimer);
#if KERNEL_VERSION(6, 14, 0) > LINUX_VERSION_CODE
	sim->tags.flags = BLK_MQ_F_SHOULD_MERGE;
#endif
	if (!sim->data || blk_mq_alloc_tag_set(&sim->tags))
		return -ENOMEM;

	disk = alloc_disk(sim);
	if (IS_ERR(disk))
		return PTR_ERR(disk);
	disk->fops = &disk_ops;
	snprintf(disk->disk_name, sizeof(disk->disk_name), "vd%c", 'a' + count++);
	set_capacity(disk, size >> SECTOR_SHIFT);
	return device_add_disk(&pci->dev, disk, NULL);
}

static const struct pci_device_id ids[] = {
	{ PCI_DEVICE(PCI_VENDOR_ID_REDHAT_QUMRANET, 0x1110) },
	{}
};

static struct pci_driver simdisk = {
	.name = "simdisk",
	.id_table = ids,
	.probe = probe,
	.driver.suppress_bind_attrs = true,
};
module_pci_driver(simdisk);

MODULE_DESCRIPTION("Disks timed by the guest's clock");
MODULE_LICENSE("GPL");

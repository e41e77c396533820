// SPDX-License-Identifier: GPL-2.0
/*
 * All the C that the carried crate sees. Rust calls rust_helper_NAME() as
 * bindings::NAME(), in place of any function of that name that the kernel has.
 *
 * Each module compiles this file, and keeps the helpers that it calls.
 */

#include <linux/acpi.h>
#include <linux/debugfs.h>
#include <linux/i2c.h>
#include <linux/interrupt.h>
#include <linux/of_device.h>
#include <linux/property.h>
#include <linux/regulator/consumer.h>
#include <linux/seq_file.h>

/* The crate names bindgen's type for bit-fields, which bindgen only writes if it meets one. */
struct with_bitfield {
	unsigned int bit:1;
};

/* bindgen passes over static functions. */
#ifdef __BINDGEN__
#define __rust_helper
#else
#define __rust_helper static
#endif

#include "helpers/atomic.c"
#include "helpers/atomic_ext.c"
#include "helpers/bug.c"
#include "helpers/build_bug.c"
#include "helpers/completion.c"
#include "helpers/device.c"
#include "helpers/err.c"
#include "helpers/mutex.c"
#include "helpers/page.c"
#include "helpers/platform.c"
#include "helpers/rcu.c"
#include "helpers/refcount.c"
#include "helpers/string.c"
#include "helpers/sync.c"
#include "helpers/time.c"

#include "helpers-devres.c"
#include "helpers-print.c"

#ifdef __BINDGEN__
/* bindgen cannot work these macros out. */
const size_t RUST_CONST_HELPER_ARCH_KMALLOC_MINALIGN = ARCH_KMALLOC_MINALIGN,
	     RUST_CONST_HELPER_PAGE_SIZE = PAGE_SIZE;
const gfp_t RUST_CONST_HELPER_GFP_ATOMIC = GFP_ATOMIC,
	    RUST_CONST_HELPER_GFP_KERNEL = GFP_KERNEL,
	    RUST_CONST_HELPER_GFP_KERNEL_ACCOUNT = GFP_KERNEL_ACCOUNT,
	    RUST_CONST_HELPER_GFP_NOWAIT = GFP_NOWAIT,
	    RUST_CONST_HELPER___GFP_HIGHMEM = __GFP_HIGHMEM,
	    RUST_CONST_HELPER___GFP_NOWARN = __GFP_NOWARN,
	    RUST_CONST_HELPER___GFP_ZERO = __GFP_ZERO;

/* The crate names these, and the drivers return none of them. */
#ifndef EFSBADCRC
#define EFSBADCRC	EBADMSG
#define EFSCORRUPTED	EUCLEAN
#endif
#ifndef EFTYPE
#define EFTYPE		EINVAL
#endif

/* The drivers do not use vmalloc. A module that did would not link. */
void *rust_helper_vrealloc_node_align(const void *old, size_t size, unsigned long align,
				      gfp_t flags, int node);
void *rust_helper_kvrealloc_node_align(const void *old, size_t size, unsigned long align,
				       gfp_t flags, int node);
#endif

/*
 * kmalloc() aligns a block to the largest power of two that divides its size.
 * krealloc() may also return the old block, so that must be aligned already.
 * The node is only a preference.
 */
__rust_helper void *rust_helper_krealloc_node_align(const void *old, size_t size,
						    unsigned long align, gfp_t flags, int node)
{
	if (size && !IS_ALIGNED((unsigned long)old, align))
		return NULL;
	return krealloc(old, ALIGN(size, align), flags);
}

/* The kernel's own macro adds this module as the owner, and its name where that is wanted. */
__rust_helper int rust_helper___platform_driver_register(struct platform_driver *driver,
							 struct module *owner, const char *name)
{
	return platform_driver_register(driver);
}

__rust_helper void rust_helper_platform_driver_set_remove(struct platform_driver *driver,
							  void (*remove)(struct platform_device *))
{
	driver->remove = remove;
}

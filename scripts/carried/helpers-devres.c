// SPDX-License-Identifier: GPL-2.0
/*
 * Devres<T> links a node of its own into a device's list of resources, through
 * functions that no kernel exports. Here an ordinary resource points at the node.
 */

struct devres_node;
typedef void (*dr_node_release_t)(struct device *dev, struct devres_node *node);
typedef void (*dr_node_free_t)(struct devres_node *node);

struct devres_node {
	dr_node_release_t on_release;
	dr_node_free_t on_free;
};

static void release_node(struct device *dev, void *resource)
{
	struct devres_node *node = *(struct devres_node **)resource;

	node->on_release(dev, node);
	node->on_free(node);
}

static int points_at_node(struct device *dev, void *resource, void *node)
{
	return *(struct devres_node **)resource == node;
}

__rust_helper void rust_helper_devres_node_init(struct devres_node *node,
						dr_node_release_t on_release,
						dr_node_free_t on_free)
{
	node->on_release = on_release;
	node->on_free = on_free;
}

__rust_helper void rust_helper_devres_set_node_dbginfo(struct devres_node *node, const char *name,
						       size_t size)
{
}

/* The caller cannot be told of a failure, so this small allocation waits for memory. */
__rust_helper void rust_helper_devres_node_add(struct device *dev, struct devres_node *node)
{
	struct devres_node **resource = devres_alloc(release_node, sizeof(*resource),
						     GFP_KERNEL | __GFP_NOFAIL);

	*resource = node;
	devres_add(dev, resource);
}

/* Returns false if an unbind has taken the node off the list, and so will free it. */
__rust_helper bool rust_helper_devres_node_remove(struct device *dev, struct devres_node *node)
{
	return !devres_destroy(dev, release_node, points_at_node, node);
}

#include "partition/messages.h"

#include <stddef.h>

static Region box_region(Box nodes) {
    Region region = {.run = INT64_MAX};
    FOR_AXES (a) {
        region.origin[a] = nodes.lo[a];
        region.count[a] = box_extent(nodes, a);
    }
    return region;
}

static int64_t nodes_before(const Region *region, int axis, int64_t runs, int64_t node) {
    int64_t distance = max64(node - region->origin[axis], 0);
    return min64(distance / region->period * region->run +
                     min64(distance % region->period, region->run),
                 runs * region->run);
}

/* The inner nodes of a lattice of patches that lie in a box. */
static Region lattice_region(const Mesh *mesh, const Lattice *lattice, Box nodes) {
    int64_t k = mesh->degree;
    Region region = {.count = {1, 1, 1}, .run = 2 * k - 1, .period = COLOUR_PERIOD * k};
    for (int a = 0; a < mesh->dim; a++) {
        region.origin[a] = (lattice->first[a] - 1) * k + 1 - patch_shift(mesh, a);
        region.skip[a] = nodes_before(&region, a, lattice->count[a], nodes.lo[a]);
        region.count[a] = nodes_before(&region, a, lattice->count[a], nodes.hi[a]) - region.skip[a];
    }
    return region;
}

static void add_region(MessageList *list, Region region) {
    if (REGION_VOLUME(&region) == 0) return;
    region.offset = list->values;
    if (list->region) list->region[list->regions] = region;
    list->regions++;
    list->values += REGION_VOLUME(&region);
}

Region bh_message_part(const Traffic *traffic, Box sender, Box receiver, int squares) {
    const Mesh *mesh = traffic->mesh;
    Box wanted = mesh_closure(mesh, mesh_grow(mesh, receiver, traffic->reach));
    if (traffic->colour == OWNED_NODES)
        return box_region(box_intersect(wanted, mesh_owned_nodes(mesh, sender)));
    Lattice lattice =
        group_lattice(mesh->dim, traffic->colour / 2, squares, patches_of_cells(mesh, sender));
    return lattice_region(mesh, &lattice, mesh_unknowns(mesh, wanted));
}

static void add_message(const Traffic *traffic, Box sender, Box receiver, int peer,
                        MessageList *list) {
    int64_t end = list->values, offset = ceil_div(end, MESSAGE_ALIGNMENT) * MESSAGE_ALIGNMENT;
    list->values = offset;
    for (int squares = 0; squares < 1 << traffic->mesh->dim; squares++)
        if (has_part(traffic, squares))
            add_region(list, bh_message_part(traffic, sender, receiver, squares));
    int64_t count = list->values - offset;
    if (count == 0) {
        list->values = end;
        return;
    }
    if (list->message) list->message[list->messages] = (Message){peer, offset, count};
    list->carried += count;
    list->messages++;
}

void bh_list_messages(const Traffic *traffic, int rank, Direction direction, MessageList *list) {
    list->messages = list->regions = 0;
    list->values = list->carried = 0;
    bool sending = direction == SENDING;
    const Partition *others = sending ? traffic->to : traffic->from;
    Box mine = bh_rank_cells(sending ? traffic->from : traffic->to, rank);
    Box near = mesh_grow(traffic->mesh, mine, uniform_reach(farthest(traffic), farthest(traffic)));
    Box blocks = bh_blocks_touching(others, near);

    int64_t b[3];
    for (b[2] = blocks.lo[2]; b[2] < blocks.hi[2]; b[2]++) {
        for (b[1] = blocks.lo[1]; b[1] < blocks.hi[1]; b[1]++) {
            for (b[0] = blocks.lo[0]; b[0] < blocks.hi[0]; b[0]++) {
                int peer = bh_block_rank(others, b);
                if (peer == rank && traffic->from == traffic->to) continue;
                Box theirs = bh_rank_cells(others, peer);
                add_message(traffic, sending ? mine : theirs, sending ? theirs : mine, peer, list);
            }
        }
    }
}

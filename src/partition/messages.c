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
    int64_t stride = mesh_cell_stride(mesh), rim = mesh_shared_nodes(mesh);
    Region region = {.count = {1, 1, 1}, .run = 2 * stride - rim, .period = COLOUR_PERIOD * stride};
    for (int a = 0; a < mesh->dim; a++) {
        region.origin[a] = (lattice->first[a] - 1) * stride + rim - patch_shift(mesh, a);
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

/* The nodes with new values that the sender has in a box. */
static Region offered(const Traffic *traffic, Box sender, Box nodes, int squares) {
    const Mesh *mesh = traffic->mesh;
    Box owned = mesh_owned_nodes(mesh, sender), originals = mesh_originals(mesh, owned);
    if (traffic->colour == LAST_PLANE) return box_region(box_intersect(nodes, owned));
    if (traffic->colour == OWNED_NODES) return box_region(box_intersect(nodes, originals));
    /* A single cell's patch changes no image. */
    FOR_AXES (a) {
        if (!mesh_is_periodic(mesh, a) || patches_go_round(mesh, a)) continue;
        nodes.lo[a] = max64(nodes.lo[a], originals.lo[a]);
        nodes.hi[a] = max64(min64(nodes.hi[a], originals.hi[a]), nodes.lo[a]);
    }
    Box patches =
        box_intersect(patches_of_cells(mesh, sender), patches_of_zone(mesh, traffic->zone));
    Lattice lattice = group_lattice(mesh->dim, traffic->colour / 2, squares, patches);
    return lattice_region(mesh, &lattice, mesh_unknowns(mesh, nodes));
}

static Box wanted_by(const Traffic *traffic, Box receiver) {
    const Mesh *mesh = traffic->mesh;
    if (traffic->colour == LAST_PLANE) return mesh_owned_nodes(mesh, receiver);
    return mesh_closure(mesh, mesh_surround(mesh, receiver, traffic->reach));
}

/* By how many periods the sender's images lie further on, of those near the receiver. */
static Box images_near(const Traffic *traffic, Box sender, Box receiver) {
    Box images = {{0, 0, 0}, {1, 1, 1}};
    FOR_AXES (a) {
        int64_t cells = traffic->mesh->axis[a].cells, far = farthest(traffic);
        if (traffic->colour == LAST_PLANE) {
            images.lo[a] = -(a == traffic->axis);
            images.hi[a] = images.lo[a] + 1;
        } else if (mesh_is_periodic(traffic->mesh, a)) {
            images.lo[a] = floor_div(receiver.lo[a] - far - sender.hi[a], cells) + 1;
            images.hi[a] = floor_div(receiver.hi[a] + far - sender.lo[a] - 1, cells) + 1;
        }
    }
    return images;
}

/* In the indices of the rank that goes in that direction. */
static Region part_of_image(const Traffic *traffic, Box sender, Box receiver, int squares,
                            const int64_t image[3], Direction direction) {
    Box wanted = wanted_by(traffic, receiver);
    int64_t shift[3];
    FOR_AXES (a) {
        shift[a] = image[a] * traffic->mesh->axis[a].cells * traffic->mesh->degree;
        wanted.lo[a] -= shift[a];
        wanted.hi[a] -= shift[a];
    }
    Region part = offered(traffic, sender, wanted, squares);
    FOR_AXES (a) part.origin[a] += direction == RECEIVING ? shift[a] : 0;
    return part;
}

int64_t bh_count_along(const Traffic *traffic, Box sender, Box receiver, int squares, int axis) {
    Box images = images_near(traffic, sender, receiver);
    int64_t image[3] = {0}, count = 0;
    for (image[axis] = images.lo[axis]; image[axis] < images.hi[axis]; image[axis]++)
        count += part_of_image(traffic, sender, receiver, squares, image, SENDING).count[axis];
    return count;
}

static void add_message(const Traffic *traffic, Box sender, Box receiver, int peer, bool to_itself,
                        Direction direction, MessageList *list) {
    int64_t end = list->values, offset = ceil_div(end, MESSAGE_ALIGNMENT) * MESSAGE_ALIGNMENT;
    list->values = offset;
    Tiling images = box_tiling(images_near(traffic, sender, receiver), (int64_t[]){1, 1, 1});
    for (int64_t n = 0; n < images.count; n++) {
        Box image = box_tile(&images, n);
        if (to_itself && !image.lo[0] && !image.lo[1] && !image.lo[2]) continue;
        for (int squares = 0; squares < 1 << traffic->mesh->dim; squares++)
            if (has_part(traffic, squares))
                add_region(list,
                           part_of_image(traffic, sender, receiver, squares, image.lo, direction));
    }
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
    Box near =
        mesh_surround(traffic->mesh, mine, uniform_reach(farthest(traffic), farthest(traffic)));
    Box blocks = bh_blocks_touching(others, near);

    int64_t b[3];
    for (b[2] = blocks.lo[2]; b[2] < blocks.hi[2]; b[2]++) {
        for (b[1] = blocks.lo[1]; b[1] < blocks.hi[1]; b[1]++) {
            for (b[0] = blocks.lo[0]; b[0] < blocks.hi[0]; b[0]++) {
                int peer = bh_block_rank(others, b);
                Box theirs = bh_rank_cells(others, peer);
                add_message(traffic, sending ? mine : theirs, sending ? theirs : mine, peer,
                            peer == rank && traffic->from == traffic->to, direction, list);
            }
        }
    }
}

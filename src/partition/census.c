/* A message's size is a sum of products of one count per direction, so sums over all pairs of ranks
 * follow from sums over the pairs of blocks along each direction. */
#include "partition/census.h"

#include <string.h>

/* Pairs along one direction, by whether they share their rank's coordinate. */
typedef struct {
    int64_t values[2][2]; /* [same][square] */
    int64_t pairs[2][4];  /* [same][bit s: square s has nodes] */
} Tally;

/* Away from the boundary, a pair's counts depend only on its shape, and few shapes occur. */
enum { SHAPES = 251 };

typedef struct {
    int64_t shape[4], count[2];
} KnownPair;

static const int64_t *counts_of(const Traffic *traffic, Box sender, Box receiver, int axis,
                                KnownPair known[SHAPES]) {
    int64_t lo = sender.lo[axis], far = farthest(traffic);
    bool inside = min64(lo, receiver.lo[axis]) > far &&
                  max64(sender.hi[axis], receiver.hi[axis]) < traffic->mesh->axis[axis].cells - far;
    const int64_t shape[4] = {inside ? lo % COLOUR_PERIOD : COLOUR_PERIOD + lo,
                              sender.hi[axis] - lo, receiver.lo[axis] - lo, receiver.hi[axis] - lo};
    KnownPair *pair =
        &known[(uint64_t)(shape[0] + 5 * shape[1] + 23 * shape[2] + 101 * shape[3]) % SHAPES];
    if (memcmp(pair->shape, shape, sizeof shape) != 0) {
        memcpy(pair->shape, shape, sizeof shape);
        for (int square = 0; square < 2; square++)
            pair->count[square] = bh_count_along(traffic, sender, receiver, square << axis, axis);
    }
    return pair->count;
}

/* The first cell of a block that may be an image. */
static int64_t image_cut(const Partition *partition, int axis, int64_t block) {
    int64_t period = floor_div(block, partition->blocks[axis]);
    return period * partition->cells[axis] +
           bh_partition_cut(partition, axis, block - period * partition->blocks[axis]);
}

static Tally tally_along(const Traffic *traffic, int axis) {
    const Mesh *mesh = traffic->mesh;
    Tally tally = {0};
    KnownPair known[SHAPES] = {0};
    Box sender = mesh_cells(mesh), receiver = sender;
    const Partition *targets = traffic->to;
    int64_t far = farthest(traffic), blocks = targets->blocks[axis];
    int64_t first =
        bh_blocks_touching(targets, mesh_surround(mesh, sender, uniform_reach((int)far, 0)))
            .lo[axis];
    int64_t first_hi = image_cut(targets, axis, first + 1),
            first_lo = image_cut(targets, axis, first);
    sender.hi[axis] = 0;
    for (int64_t from = 0; from < traffic->from->blocks[axis]; from++) {
        sender.lo[axis] = sender.hi[axis];
        sender.hi[axis] = bh_partition_cut(traffic->from, axis, from + 1);
        for (; first_hi <= sender.lo[axis] - far; first_hi = image_cut(targets, axis, ++first + 1))
            first_lo = first_hi;
        int64_t end = blocks + (mesh_is_periodic(mesh, axis) ? first : 0), lo = first_lo;
        for (int64_t image = first; image < end && lo < sender.hi[axis] + far; image++) {
            int64_t to = original_block(targets, axis, image),
                    hi = image_cut(targets, axis, image + 1);
            int64_t shift = (image - to) / blocks * mesh->axis[axis].cells;
            receiver.lo[axis] = lo - shift;
            receiver.hi[axis] = hi - shift;
            lo = hi;
            int same = traffic->from == traffic->to
                           ? from == to
                           : bh_rank_coordinate(traffic->from, axis, from) ==
                                 bh_rank_coordinate(traffic->to, axis, to);
            const int64_t *count = counts_of(traffic, sender, receiver, axis, known);
            tally.values[same][0] += count[0];
            tally.values[same][1] += count[1];
            tally.pairs[same][(count[0] > 0) | (count[1] > 0) << 1]++;
        }
    }
    return tally;
}

/* Adds the pairs that share the coordinates in the bits of `same`. */
static void add_pairs(const Tally *const tally[3], const Traffic *traffic, int same,
                      Census *census) {
    int dim = traffic->mesh->dim;
    for (int filled = 0; filled < 4 * 4 * 4; filled++) {
        int64_t pairs = 1;
        bool has_nodes = false;
        FOR_AXES (a) pairs *= tally[a]->pairs[same >> a & 1][filled >> 2 * a & 3];
        for (int squares = 0; squares < 1 << dim; squares++) {
            bool in_all = has_part(traffic, squares);
            FOR_AXES (a) in_all &= filled >> (2 * a + (squares >> a & 1)) & 1;
            has_nodes |= in_all;
        }
        census->messages += has_nodes * pairs;
    }
    for (int squares = 0; squares < 1 << dim; squares++) {
        int64_t values = has_part(traffic, squares);
        FOR_AXES (a) values *= tally[a]->values[same >> a & 1][squares >> a & 1];
        census->values += values;
    }
}

Census bh_census(Traffic traffic, bool every_colour) {
    enum { ALL_SAME = 7 };
    int colours = every_colour ? colour_count(traffic.mesh->dim) : 1;
    Tally by_parity[2][3];
    for (int parity = 0; parity <= every_colour; parity++) {
        if (every_colour) traffic.colour = parity ? colours - 1 : 0;
        FOR_AXES (a) by_parity[parity][a] = tally_along(&traffic, a);
    }
    Census census = {0, 0};
    for (int colour = 0; colour < colours; colour += 1 + traffic.whole_group) {
        if (every_colour) traffic.colour = colour;
        const Tally *tally[3];
        FOR_AXES (a) tally[a] = &by_parity[colour >> (a + 1) & 1][a];
        for (int same = 0; same < ALL_SAME; same++) add_pairs(tally, &traffic, same, &census);
    }
    return census;
}

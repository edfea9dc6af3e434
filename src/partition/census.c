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
            pair->count[square] =
                bh_message_part(traffic, sender, receiver, square << axis).count[axis];
    }
    return pair->count;
}

static Tally tally_along(const Traffic *traffic, int axis) {
    const Mesh *mesh = traffic->mesh;
    Tally tally = {0};
    KnownPair known[SHAPES] = {0};
    Box sender = mesh_cells(mesh), receiver = sender;
    int64_t far = farthest(traffic), first = 0, first_lo = 0,
            first_hi = bh_partition_cut(traffic->to, axis, 1);
    sender.hi[axis] = 0;
    for (int64_t from = 0; from < traffic->from->blocks[axis]; from++) {
        sender.lo[axis] = sender.hi[axis];
        sender.hi[axis] = bh_partition_cut(traffic->from, axis, from + 1);
        for (; first_hi <= sender.lo[axis] - far;
             first_hi = bh_partition_cut(traffic->to, axis, ++first + 1))
            first_lo = first_hi;
        receiver.hi[axis] = first_lo;
        for (int64_t to = first; to < traffic->to->blocks[axis]; to++) {
            receiver.lo[axis] = receiver.hi[axis];
            if (receiver.lo[axis] >= sender.hi[axis] + far) break;
            receiver.hi[axis] = bh_partition_cut(traffic->to, axis, to + 1);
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

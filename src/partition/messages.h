/* Who sends which nodes to whom. Pure arithmetic. */
#ifndef BH_PARTITION_MESSAGES_H
#define BH_PARTITION_MESSAGES_H

#include "base/patches.h"
#include "base/region.h"
#include "partition/partition.h"

enum { OWNED_NODES = -1, LAST_PLANE = -2 };

/* A message starts on a multiple of this many values, and so of 16 bytes in either precision. NCCL
 * copies any other byte by byte. */
enum { MESSAGE_ALIGNMENT = 4 };

/* Each rank of `from` has new values, and each rank of `to` wants those within `reach` of its
 * cells. With to == from it is a halo exchange within one vector.  */
typedef struct {
    const Mesh *mesh;
    const Partition *from, *to;
    Reach reach;
    int colour; /* the new values are those inside its patches of this colour, or OWNED_NODES */
    bool whole_group; /* and those of the other colour in its group */
    int zone;         /* of those patches */
    int axis;         /* for LAST_PLANE: the periodic direction whose last nodes go to its first */
} Traffic;

/* Blocks this many cells apart exchange nothing: the ghosts, and the cell that owns their last
 * node.
 */
static inline int farthest(const Traffic *traffic) {
    int64_t most = 2;
    FOR_AXES (a) most = max64(most, max64(traffic->reach.below[a], traffic->reach.above[a]));
    return (int)most + 1;
}

typedef struct {
    int peer;
    int64_t offset, count; /* of values in the buffer */
} Message;

/* All that a rank sends, or all that it receives. */
typedef struct {
    Message *message;
    Region *region;
    int messages, regions;
    int64_t values;  /* the length of the buffer, with the gaps between messages */
    int64_t carried; /* without them */
} MessageList;

typedef enum { SENDING, RECEIVING } Direction;

/* A message has one part, or one for each lattice of its colour; see group_lattice(). */
static inline bool has_part(const Traffic *traffic, int squares) {
    if (traffic->colour < 0) return squares == 0;
    return traffic->whole_group || __builtin_parity((unsigned)squares) == traffic->colour % 2;
}

/* The nodes along one direction that a part between two blocks of cells has, in all its images. A
 * part's size is the product of these. */
int64_t bh_count_along(const Traffic *traffic, Box sender, Box receiver, int squares, int axis);

/* Fills in the counts, and the arrays unless they are NULL. */
void bh_list_messages(const Traffic *traffic, int rank, Direction direction, MessageList *list);

#endif

/* The messages of all ranks together, without visiting every rank. */
#ifndef BH_PARTITION_CENSUS_H
#define BH_PARTITION_CENSUS_H

#include "partition/messages.h"

typedef struct {
    int64_t messages, values;
} Census;

/* What goes to other ranks. With `every_colour`, summed over the traffic of all colours or groups.
 */
Census bh_census(Traffic traffic, bool every_colour);

#endif

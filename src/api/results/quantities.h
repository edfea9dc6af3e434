/* A quantity that users read, as a sum of derivatives of the solution. */
#ifndef BH_API_RESULTS_QUANTITIES_H
#define BH_API_RESULTS_QUANTITIES_H

#include "api/solver.h"

enum { QUANTITIES = BH_MOMENT_XY + 1 };

typedef struct {
    int terms;
    struct {
        double factor;
        int derivative[3];
    } term[2];
} Quantity;

bh_status bh_quantity_of(const bh_options *options, bh_quantity name, Quantity *quantity,
                         bh_error *error);

#endif

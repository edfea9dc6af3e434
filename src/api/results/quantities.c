#include "api/results/quantities.h"

#include <math.h>

bh_status bh_quantity_of(const bh_options *options, bh_quantity name, Quantity *quantity,
                         bh_error *error) {
    if ((unsigned)name >= QUANTITIES)
        return BH_FAIL(error, BH_BAD_INPUT, "the quantity is %d; choose a bh_quantity", (int)name);
    double d = options->rigidity, ratio = options->poisson_ratio;
    if (name != BH_DEFLECTION && isnan(ratio))
        return BH_FAIL(error, BH_BAD_INPUT, "moments need a 2D plate's poisson_ratio; set it");
    const Quantity all[QUANTITIES] = {
        [BH_DEFLECTION] = {1, {{1, {0, 0, 0}}}},
        [BH_MOMENT_XX] = {2, {{-d, {2, 0, 0}}, {-d * ratio, {0, 2, 0}}}},
        [BH_MOMENT_YY] = {2, {{-d * ratio, {2, 0, 0}}, {-d, {0, 2, 0}}}},
        [BH_MOMENT_XY] = {1, {{-d * (1 - ratio), {1, 1, 0}}}},
    };
    *quantity = all[name];
    return BH_OK;
}

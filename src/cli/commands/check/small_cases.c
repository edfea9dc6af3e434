/* Every kernel, on meshes that have middle patches, odd counts, and a block for every rank. */
#include "cli/commands/check/outcome.h"
#include "io/failure.h"

#include <math.h>
#include <stdlib.h>

static bh_status compare_case(checkup *check, const bh_options *options, bh_error *error) {
    outcome chosen = {0}, plain = {0};
    bh_status status = solve_once(check, options, &chosen, error);
    if (status == BH_OK) status = solve_on_cpu(check, *options, &plain, error);
    if (status == BH_OK) {
        json_t *row = json_object();
        record_case(check, "cases", row,
                    agrees_with_cpu(check->comm, options, &chosen, &plain, row));
    }
    free(chosen.values);
    free(plain.values);
    return status;
}

bh_status compare_small_cases(checkup *check, bh_error *error) {
    enum { LOWEST_DEGREE = 2, DEGREES = 6 };
    int ranks;
    MPI_Comm_size(check->comm, &ranks);
    bh_options options = check->options;
    options.tol = 1e-11;
    options.max_iterations = MOST_ITERATIONS;
    options.start = BH_START_ZERO; /* so that every cycle has much to do */
    options.threads = 1;
    for (int n = 0; n < 4 * (check->every_degree ? DEGREES : 1); n++) {
        if (check->every_degree) options.degree = LOWEST_DEGREE + n / 4;
        options.dim = 2 + n / 2 % 2;
        options.precision = n % 2 ? BH_PRECISION_DOUBLE : BH_PRECISION_MIXED;
        const int side =
            (int)fmax(2 * ceil(pow(ranks, 1.0 / options.dim)), options.dim == 2 ? 8 : 4);
        for (int axis = 0; axis < options.dim; axis++) options.cells[axis] = side + (axis == 0);
        TRY(compare_case(check, &options, error));
    }
    return BH_OK;
}

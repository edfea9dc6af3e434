#include "api/equation.h"

#include <math.h>
#include <stdbool.h>

#include "base/error.h"

bh_status bh_require_plate(const bh_options *options, const char *what, bh_error *error) {
    if (options->equation != BH_EQUATION_POISSON) return BH_OK;
    return BH_FAIL(error, BH_BAD_INPUT,
                   "Poisson's equation has no %s; do without, or choose the biharmonic equation",
                   what);
}

/* The first that is not at its default, or NULL. */
static const char *plate_option_in(const bh_options *options) {
    bool pulled = false, held_otherwise = false;
    for (int a = 0; a < options->dim && a < 3; a++) {
        pulled |= options->tension_along[a] != 0;
        held_otherwise |=
            options->boundary[a][0] != BH_CLAMPED || options->boundary[a][1] != BH_CLAMPED;
    }
    const struct {
        const char *name;
        bool is_set;
    } all[] = {{"rigidity", options->rigidity != 1},
               {"tension", options->tension != 0},
               {"tension_along", pulled},
               {"foundation", options->foundation != 0},
               {"poisson_ratio", !isnan(options->poisson_ratio)},
               {"choice of boundary", held_otherwise},
               {"supports", options->support_count != 0},
               {"breaks", options->breaks[0] || options->breaks[1]},
               {"rigidity_map", options->rigidity_map != NULL},
               {"foundation_map", options->foundation_map != NULL},
               {"openings", options->opening_count != 0}};
    for (size_t n = 0; n < sizeof all / sizeof *all; n++)
        if (all[n].is_set) return all[n].name;
    return NULL;
}

bh_status bh_check_equation(const bh_options *options, bh_error *error) {
    if ((unsigned)options->equation > BH_EQUATION_POISSON)
        return BH_FAIL(error, BH_BAD_INPUT, "the equation is %d; choose a bh_equation",
                       (int)options->equation);
    const char *name = plate_option_in(options);
    return name ? bh_require_plate(options, name, error) : BH_OK;
}

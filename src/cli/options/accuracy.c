#include "cli/options/accuracy.h"

#include "io/failure.h"

#include <math.h>

/* Where each cell takes one value of a coefficient, a high degree gains little. */
enum { DEGREE = 6, DEGREE_WITH_MAPS = 4 };

static bool has_maps(const plate_request *plate) {
    for (const coefficient *one = plate->of; one < plate->of + COEFFICIENTS; one++)
        if (one->typed.formula || one->grid_name) return true;
    return false;
}

static bh_status check_conflicts(const solve_settings *settings, bh_error *error) {
    static const char *const of_one_mesh[] = {"initial", "load-file", "repeat"};
    const option_set *set = &settings->options;
    for (size_t n = 0; n < sizeof of_one_mesh / sizeof *of_one_mesh; n++)
        if (options_given(set, of_one_mesh[n]))
            return fail(error, BH_BAD_INPUT,
                        "--%s is for one mesh, and --accuracy changes the mesh; give only one",
                        of_one_mesh[n]);
    if (settings->no_mesh_error)
        return fail(error, BH_BAD_INPUT,
                    "--accuracy needs the mesh error; leave out --no-mesh-error");
    if (options_given(set, "precision") && settings->solver.precision != BH_PRECISION_DOUBLE)
        return fail(error, BH_BAD_INPUT,
                    "--accuracy runs the cycle in double precision; leave out --precision");
    return BH_OK;
}

bh_status accuracy_resolve(solve_settings *settings, bh_error *error) {
    if (isnan(settings->accuracy) && !isnan(settings->most_dofs))
        return fail(error, BH_BAD_INPUT, "--most-dofs limits the refinement; add --accuracy A");
    if (isnan(settings->accuracy)) return BH_OK;
    if (!settings->may_refine)
        return fail(error, BH_BAD_INPUT, "--accuracy is for biharm solve; here, give a mesh");
    if (settings->accuracy <= 0 || settings->most_dofs <= 0)
        return fail(error, BH_BAD_INPUT, "--%s must be positive, such as %s",
                    settings->accuracy <= 0 ? "accuracy" : "most-dofs",
                    settings->accuracy <= 0 ? "1e-4" : "1e7");
    TRY(check_conflicts(settings, error));
    if (!options_given(&settings->options, "degree"))
        settings->solver.degree = has_maps(&settings->plate) ? DEGREE_WITH_MAPS : DEGREE;
    return BH_OK;
}

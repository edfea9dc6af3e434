#include "api/modes/stability.h"

#include <math.h>

enum { FEWEST_CELLS = 4, FIRST_CELLS = 16, MOST_HALVINGS = 30, MOST_DOUBLINGS = 6 };

/* No mesh beyond the user's gets more DoFs. */
static const double MOST_DOFS = 2e6;

/* A factor this near to 1 cannot be told from it. */
static const double MARGIN = 1e-6;

bool bh_is_compressed(const bh_options *options) {
    Form form = bh_form_of(options);
    return form.tension[0] < 0 || form.tension[1] < 0 || form.tension[2] < 0;
}

/* The plate without its compression, on a mesh whose cells are 2^halvings times as large. */
static bh_options relieved(const bh_options *given, int halvings, double compression[3]) {
    bh_options options = *given;
    Form form = bh_form_of(given);
    options.struct_size = sizeof options;
    options.tension = 0;
    options.tol = 0.1 * MARGIN;
    options.max_iterations = 1000;
    options.smoother = BH_SMOOTHER_MVS;
    options.omega = 0;
    options.monitor = NULL;
    FOR_AXES (a) {
        options.tension_along[a] = fmax(form.tension[a], 0);
        compression[a] = fmax(-form.tension[a], 0);
        options.grid[a] = 0;
        if (halvings != 0 && a < given->dim)
            options.cells[a] =
                max64((int64_t)ceil(ldexp((double)given->cells[a], -halvings)), FEWEST_CELLS);
    }
    return options;
}

static int first_halvings(const bh_options *options) {
    int halvings = 0;
    int64_t most = 0;
    for (int a = 0; a < options->dim; a++) most = max64(most, options->cells[a]);
    while (halvings < MOST_HALVINGS && most >> halvings > FIRST_CELLS) halvings++;
    return halvings;
}

static double dofs_of(const bh_options *options) {
    Mesh mesh = bh_mesh_of(options);
    return (double)box_volume(mesh_nodes(&mesh));
}

/* Goes from a coarse mesh to finer ones until the factor is surely above or below 1. That may take
 * finer ones than the user's, on which a plate that buckles can look stable. */
static bh_status find_factor(MPI_Comm comm, const bh_options *given, double *factor,
                             bh_error *error) {
    for (int halvings = first_halvings(given); halvings >= -MOST_DOUBLINGS; halvings--) {
        double compression[3], found = NAN, doubt = NAN;
        bh_options options = relieved(given, halvings, compression);
        if (halvings < 0 && dofs_of(&options) > MOST_DOFS) break;
        bh_modes *modes;
        bh_status status = bh_find_buckling(comm, &options, 1, compression, &modes, error);
        if (status == BH_OK) {
            found = bh_get_spectrum(modes)->values[0];
            doubt = bh_get_spectrum(modes)->mesh_errors[0];
        }
        bh_destroy_modes(modes);
        if (status != BH_OK && (halvings <= 0 || status != BH_BAD_INPUT)) return status;
        /* From the user's mesh on, each must be stable. */
        *factor = halvings < 0 ? fmin(*factor, found) : found;
        if (halvings <= 0 && *factor <= 1 + MARGIN) break;
        if (doubt <= 0.25 * fabs(found - 1) && doubt <= 0.05 * found) break;
    }
    return BH_OK;
}

bh_status bh_check_stability(bh_solver *solver, bh_error *error) {
    double *factor = &solver->buckling_factor;
    *factor = INFINITY;
    if (!bh_is_compressed(&solver->options)) return BH_OK;
    BH_TRY(find_factor(solver->team.comm, &solver->options, factor, error));
    if (*factor > 1 + MARGIN) return BH_OK;
    return BH_FAIL(error, BH_BAD_INPUT,
                   "the plate buckles at %.4g times this compression, so it has no stable "
                   "deflection; compress it less, or stiffen it",
                   *factor);
}

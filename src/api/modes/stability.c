#include "api/modes/stability.h"

#include <math.h>

#include "api/maps/levels.h"
#include "base/axis.h"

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

/* Splits each cell of the given lines evenly, to match the options' counts. */
static bool split_breaks(const bh_options *given, Store *store, bh_options *options) {
    Mesh mesh = bh_mesh_of(given);
    for (int a = 0; a < 2; a++) {
        if (!given->breaks[a]) continue;
        int64_t pieces = options->cells[a] / given->cells[a];
        double *lines = bh_store_host(store, options->cells[a] + 1, sizeof *lines);
        if (!lines) return false;
        for (int64_t n = 0; n <= options->cells[a]; n++)
            lines[n] = (double)axis_coordinate(&mesh.axis[a], n / pieces,
                                               (wide)(n % pieces) / (wide)pieces);
        options->breaks[a] = lines;
    }
    return true;
}

/* A coarser mesh than the user's could miss an opening or a thin place. */
static int first_halvings(const bh_options *options) {
    if (bh_mesh_of(options).varies) return 0;
    int halvings = 0;
    int64_t most = 0;
    for (int a = 0; a < options->dim; a++) most = max64(most, options->cells[a]);
    while (halvings < MOST_HALVINGS && most >> halvings > FIRST_CELLS) halvings++;
    return halvings;
}

static double dofs_of(const bh_options *options) {
    double dofs = 1;
    for (int a = 0; a < options->dim; a++) dofs *= (double)options->cells[a] * options->degree + 1;
    return dofs;
}

/* Goes from a coarse mesh to finer ones until the factor is surely above or below 1. That may take
 * finer ones than the user's, on which a plate that buckles can look stable. */
static bh_status find_factor(bh_solver *solver, double *factor, bh_error *error) {
    const bh_options *given = &solver->options;
    for (int halvings = first_halvings(given); halvings >= -MOST_DOUBLINGS; halvings--) {
        double compression[3], found = NAN, doubt = NAN;
        bh_options options = relieved(given, halvings, compression);
        if (halvings < 0 && dofs_of(&options) > MOST_DOFS) break;
        bool has_lines = split_breaks(given, &solver->store, &options);
        BH_TRY(bh_team_agree(&solver->team, has_lines ? BH_OK : no_room_for_maps(error), error));
        bh_modes *modes;
        bh_status status =
            bh_find_buckling(solver->team.comm, &options, 1, compression, &modes, error);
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
    BH_TRY(find_factor(solver, factor, error));
    if (*factor > 1 + MARGIN) return BH_OK;
    return BH_FAIL(error, BH_BAD_INPUT,
                   "the plate buckles at %.4g times this compression, so it has no stable "
                   "deflection; compress it less, or stiffen it",
                   *factor);
}

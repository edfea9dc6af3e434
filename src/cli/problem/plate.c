#include "cli/problem/plate.h"

#include "io/failure.h"

#include <math.h>
#include <stdlib.h>

const char *coefficient_option(int which, bool as_grid) {
    static const char *const names[COEFFICIENTS][2] = {{"rigidity", "rigidity-grid"},
                                                       {"thickness", "thickness-grid"},
                                                       {"foundation", "foundation-grid"}};
    return names[which][as_grid];
}

bool plate_is_for_2d(const plate_request *plate) {
    for (const coefficient *one = plate->of; one < plate->of + COEFFICIENTS; one++)
        if (one->typed.formula || one->grid_name) return true;
    return !isnan(plate->young) || plate->rectangles.count > 0;
}

/* The option by which a coefficient was given, or NULL. */
static const char *option_used(const option_set *given, int which) {
    for (int as_grid = 0; as_grid < 2; as_grid++)
        if (options_given(given, coefficient_option(which, as_grid)))
            return coefficient_option(which, as_grid);
    return NULL;
}

static bh_status check_conflicts(const plate_request *plate, const option_set *given,
                                 bh_error *error) {
    for (int n = 0; n < COEFFICIENTS; n++)
        if (plate->of[n].grid_name && options_given(given, coefficient_option(n, false)))
            return fail(error, BH_BAD_INPUT, "--%s and --%s both set the %s; give only one",
                        coefficient_option(n, false), coefficient_option(n, true),
                        coefficient_option(n, false));
    const char *rigidity = option_used(given, RIGIDITY), *thickness = option_used(given, THICKNESS);
    const bool has_young = !isnan(plate->young);
    if (rigidity && (thickness || has_young))
        return fail(error, BH_BAD_INPUT, "--%s and --%s both set the rigidity; give only one",
                    rigidity, thickness ? thickness : "young");
    if (thickness && !has_young)
        return fail(error, BH_BAD_INPUT, "--%s needs Young's modulus; add --young E", thickness);
    if (has_young && !thickness)
        return fail(error, BH_BAD_INPUT,
                    "--young needs a thickness; add --thickness or --thickness-grid");
    if (has_young && plate->young <= 0)
        return fail(error, BH_BAD_INPUT, "--young is %g; choose a positive modulus", plate->young);
    return BH_OK;
}

static bh_status compile(coefficient *self, const char *name, int dim, bh_error *error) {
    expression *formula = &self->formula;
    formula->text = self->typed.formula;
    if (!formula->text) return BH_OK;
    TRY(expression_compile(formula, name, dim, false, error));
    if (formula->uses[0] || formula->uses[1] || formula->uses[2]) return BH_OK;
    const double zero = 0;
    const bh_grid anywhere = {.count = {1, 1, 1}, .x = {&zero, &zero, &zero}};
    formula->function.on_grid(&anywhere, &self->typed.number, formula);
    self->typed.formula = NULL;
    if (isfinite(self->typed.number)) return BH_OK;
    return fail(error, BH_BAD_INPUT, "--%s takes a finite number, which '%.200s' is not", name,
                formula->text);
}

bh_status plate_compile(plate_request *plate, const option_set *given, int dim, bh_error *error) {
    TRY(check_conflicts(plate, given, error));
    if (dim != 2 && !isnan(plate->young))
        return fail(error, BH_BAD_INPUT, "--young is for a 2D plate; in 3D, give --rigidity");
    if (dim != 2 && plate->rectangles.count > 0)
        return fail(error, BH_BAD_INPUT, "--opening is for a 2D plate; leave it out in 3D");
    for (int n = 0; n < COEFFICIENTS; n++) {
        coefficient *one = &plate->of[n];
        TRY(compile(one, coefficient_option(n, false), dim, error));
        if (dim != 2 && (one->typed.formula || one->grid_name))
            return fail(error, BH_BAD_INPUT,
                        "only a 2D plate can vary; in 3D, give --%s as a number",
                        coefficient_option(n == THICKNESS ? RIGIDITY : n, false));
    }
    return BH_OK;
}

bh_status plate_open_grids(plate_request *plate, const bh_registration *registration, bool sets_box,
                           bh_options *box, bh_error *error) {
    for (coefficient *one = plate->of; one < plate->of + COEFFICIENTS; one++) {
        if (!one->grid_name) continue;
        TRY(grid_open_map(one->grid_name, &one->array, box, sets_box, registration, &one->grid,
                          error));
        one->typed.number = NAN;
        sets_box = false;
    }
    return BH_OK;
}

static const bh_map *map_of(coefficient *self, double power) {
    self->map = (bh_map){
        .struct_size = sizeof self->map, .raster = bh_grid_file_raster(self->grid), .power = power};
    if (self->typed.formula) self->map.function = self->formula.thread_safe;
    return self->typed.formula || self->grid ? &self->map : NULL;
}

static bh_status pass_thickness(plate_request *plate, bh_options *solver, bh_error *error) {
    const double ratio = solver->poisson_ratio, thickness = plate->of[THICKNESS].typed.number;
    if (isnan(ratio))
        return fail(error, BH_BAD_INPUT,
                    "the rigidity from --young depends on Poisson's ratio; give it, as in "
                    "--poisson-ratio 0.3");
    solver->rigidity_map = map_of(&plate->of[THICKNESS], 3);
    if (!solver->rigidity_map && thickness <= 0)
        return fail(error, BH_BAD_INPUT, "--thickness is %g; choose a positive one", thickness);
    solver->rigidity = plate->young / (12 * (1 - ratio * ratio));
    if (!solver->rigidity_map) solver->rigidity *= thickness * thickness * thickness;
    plate->of[RIGIDITY].typed.number = solver->rigidity_map ? NAN : solver->rigidity;
    return BH_OK;
}

static bh_status pass_openings(plate_request *plate, bh_options *solver, bh_error *error) {
    const tuple_list *list = &plate->rectangles;
    if (list->count == 0) return BH_OK;
    plate->openings = allocate_or_abort((size_t)list->count * sizeof *plate->openings);
    for (int n = 0; n < list->count; n++) {
        const double *at = list->items[n].entry;
        if (list->items[n].count != 4)
            return fail(error, BH_BAD_INPUT, "--opening takes the 4 numbers X0,Y0,X1,Y1, not %d",
                        list->items[n].count);
        plate->openings[n] = (bh_opening){{fmin(at[0], at[2]), fmin(at[1], at[3])},
                                          {fmax(at[0], at[2]), fmax(at[1], at[3])}};
    }
    solver->openings = plate->openings;
    solver->opening_count = list->count;
    return BH_OK;
}

bh_status plate_pass_on(plate_request *plate, bh_options *solver, bh_error *error) {
    solver->foundation_map = map_of(&plate->of[FOUNDATION], 1);
    solver->foundation = solver->foundation_map ? 0 : plate->of[FOUNDATION].typed.number;
    solver->rigidity_map = map_of(&plate->of[RIGIDITY], 1);
    solver->rigidity = solver->rigidity_map ? 1 : plate->of[RIGIDITY].typed.number;
    if (!isnan(plate->young)) TRY(pass_thickness(plate, solver, error));
    return pass_openings(plate, solver, error);
}

const bh_grid_file *plate_finest_grid(const plate_request *plate) {
    const bh_grid_file *finest = NULL;
    double smallest = INFINITY;
    for (const coefficient *one = plate->of; one < plate->of + COEFFICIENTS; one++) {
        const bh_raster *raster = bh_grid_file_raster(one->grid);
        if (!raster || raster->step[0] * raster->step[1] >= smallest) continue;
        smallest = raster->step[0] * raster->step[1];
        finest = one->grid;
    }
    return finest;
}

void plate_free(plate_request *plate) {
    for (coefficient *one = plate->of; one < plate->of + COEFFICIENTS; one++) {
        expression_free(&one->formula);
        bh_grid_file_close(one->grid);
    }
    free(plate->rectangles.items);
    free(plate->openings);
}

#include "api/results/quantities.h"

#include <math.h>

#include "api/equation.h"

/* Shear is the divergence of the moments. From one cell's rigidity to the next, the moment across
 * the face does not jump, so the cells' third derivatives hold that part of the rigidity's gradient
 * already. The twisting moment does jump, and this term spreads its jumps over the cells. */
static QuantityTerm twist_in_shear(const Form *form, bh_quantity name) {
    return (QuantityTerm){-form->rigidity * (1 - form->poisson_ratio),
                          {1, 1, 0},
                          name == BH_SHEAR_X ? TIMES_SLOPE_Y : TIMES_SLOPE_X};
}

bh_status bh_quantity_of(const bh_solver *solver, bh_quantity name, Quantity *quantity,
                         bh_error *error) {
    if ((unsigned)name >= QUANTITIES)
        return BH_FAIL(error, BH_BAD_INPUT, "the quantity is %d; choose a bh_quantity", (int)name);
    const bh_options *options = &solver->options;
    if (name != BH_DEFLECTION) BH_TRY(bh_require_plate(options, "moments or shear forces", error));
    double d = solver->form.rigidity, ratio = options->poisson_ratio;
    if (is_shear(name) && (options->dim != 2 || options->degree < 3))
        return BH_FAIL(error, BH_BAD_INPUT,
                       "shear forces need a 2D plate and a degree of 3 or more");
    if (name != BH_DEFLECTION && !is_shear(name) && isnan(ratio))
        return BH_FAIL(error, BH_BAD_INPUT, "moments need a 2D plate's poisson_ratio; set it");
    const Coefficient local = TIMES_RIGIDITY;
    const Quantity all[QUANTITIES] = {
        [BH_DEFLECTION] = {1, {{1, {0, 0, 0}, TIMES_ONE}}},
        [BH_MOMENT_XX] = {2, {{-d, {2, 0, 0}, local}, {-d * ratio, {0, 2, 0}, local}}},
        [BH_MOMENT_YY] = {2, {{-d * ratio, {2, 0, 0}, local}, {-d, {0, 2, 0}, local}}},
        [BH_MOMENT_XY] = {1, {{-d * (1 - ratio), {1, 1, 0}, local}}},
        [BH_SHEAR_X] = {2, {{-d, {3, 0, 0}, local}, {-d, {1, 2, 0}, local}}},
        [BH_SHEAR_Y] = {2, {{-d, {2, 1, 0}, local}, {-d, {0, 3, 0}, local}}},
    };
    *quantity = all[name];
    if (is_shear(name) && solver->mesh.varies)
        quantity->term[quantity->terms++] = twist_in_shear(&solver->form, name);
    return BH_OK;
}

bh_status bh_derivative_of(const Mesh *mesh, const int derivative[3], Quantity *quantity,
                           bh_error *error) {
    *quantity = (Quantity){1, {{.factor = 1}}};
    BH_TRY(bh_check_pointer(derivative, "derivative", error));
    FOR_AXES (a) {
        if (a >= mesh->dim) continue;
        if (derivative[a] < 0 || derivative[a] > 2)
            return BH_FAIL(error, BH_BAD_INPUT, "a derivative's order is %d; choose 0, 1 or 2",
                           derivative[a]);
        quantity->term[0].derivative[a] = derivative[a];
    }
    return BH_OK;
}

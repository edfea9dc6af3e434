#include "api/accuracy/stresses.h"

#include <math.h>

#include "api/results/cell_scales.h"

/* Times the leading term of the error at degree 2. */
static const double CAUTION = 4;

static int64_t index_of(const Stresses *on, int64_t x, int64_t y, int i, int j) {
    int points = on->solver->mesh.degree + 1;
    return (((y - on->cells.lo[1]) * points + j) * box_extent(on->cells, 0) + x - on->cells.lo[0]) *
               points +
           i;
}

static double excess_at(const Excess *excess, double x, double y) {
    return excess->mean + excess->slope[0] * x + excess->slope[1] * y;
}

/* Those of a plate with such coefficients. */
static void stress_cell(const Stresses *on, int64_t x, int64_t y, Excess rigidity,
                        Excess foundation) {
    const Form *form = &on->solver->form;
    const Quadrature *rule = &on->solver->basis.at_gauss.rule;
    CellScales cell = cell_scales(on->solver, x, y);
    double area = cell.width[0] * cell.width[1], ratio = form->poisson_ratio;
    for (int j = 0; j < rule->count; j++) {
        for (int i = 0; i < rule->count; i++) {
            int64_t at = index_of(on, x, y, i, j);
            double weight = area * (double)rule->weight[i] * (double)rule->weight[j];
            double s = 2 * (double)rule->point[i] - 1, t = 2 * (double)rule->point[j] - 1;
            double d = weight * cell.rigidity * excess_at(&rigidity, s, t);
            on->stress[XX][at] += d * (on->field[XX][at] + ratio * on->field[YY][at]);
            on->stress[YY][at] += d * (on->field[YY][at] + ratio * on->field[XX][at]);
            on->stress[XY][at] += d * 2 * (1 - ratio) * on->field[XY][at];
            if (on->field[U])
                on->stress[U][at] += weight * unit_of_foundation(form) *
                                     excess_at(&foundation, s, t) * on->field[U][at];
        }
    }
}

void bh_stress_slopes(const Stresses *on) {
    for (int64_t y = on->cells.lo[1]; y < on->cells.hi[1]; y++) {
        for (int64_t x = on->cells.lo[0]; x < on->cells.hi[0]; x++) {
            WithinCell within = within_cell(on->solver, x, y);
            stress_cell(on, x, y, within.rigidity, within.foundation);
        }
    }
}

/* The energy of the cubic that a cell lacks, over that of its bending. */
static double beyond_bending(const Form *form, const CellScales *cell, int axis) {
    double squared = cell->width[axis] * cell->width[axis];
    return 1 + (fmax(form->tension[axis], 0) / 60 + cell->foundation * squared / 2520) * squared /
                   cell->rigidity;
}

/* At degree 2 the moment across a face goes from one cell's middle to the next in a step. That
 * shows the slope that both lack. */
static void stress_lower_face(const Stresses *on, int64_t x, int64_t y, int axis) {
    const Form *form = &on->solver->form;
    CellScales below = cell_scales(on->solver, x - !axis, y - axis),
               above = cell_scales(on->solver, x, y);
    if (below.rigidity == 0 || above.rigidity == 0) return;
    double p = below.width[axis], q = above.width[axis], ratio = form->poisson_ratio;
    double weight = CAUTION * above.width[!axis] *
                    (p * p * p * beyond_bending(form, &below, axis) +
                     q * q * q * beyond_bending(form, &above, axis)) /
                    (6 * (p + q) * (p + q) * fmax(below.rigidity, above.rigidity));
    int across = axis ? YY : XX, along = axis ? XX : YY;
    const double signed_rigidity[2] = {-below.rigidity, above.rigidity};
    for (int t = 0; t < 3; t++) {
        int i = axis ? t : 1, j = axis ? 1 : t;
        int64_t at[2] = {index_of(on, x - !axis, y - axis, i, j), index_of(on, x, y, i, j)};
        double step = 0;
        for (int n = 0; n < 2; n++)
            step +=
                signed_rigidity[n] * (on->field[across][at[n]] + ratio * on->field[along][at[n]]);
        step *= weight * (double)on->solver->basis.at_gauss.rule.weight[t];
        for (int n = 0; n < 2; n++) {
            on->stress[across][at[n]] += signed_rigidity[n] * step;
            on->stress[along][at[n]] += signed_rigidity[n] * step * ratio;
        }
    }
}

/* Symmetry can hide those steps where the cells are very few. */
static double least_error_at_degree_2(const Mesh *mesh, int64_t x, int64_t y) {
    double p = cell_width(mesh, 0, x) / mesh->axis[0].size,
           q = cell_width(mesh, 1, y) / mesh->axis[1].size;
    return p * p + q * q;
}

void bh_stress_too_stiff(const Stresses *on) {
    const Mesh *mesh = &on->solver->mesh;
    for (int64_t y = on->cells.lo[1]; y < on->cells.hi[1]; y++) {
        for (int64_t x = on->cells.lo[0]; x < on->cells.hi[0]; x++) {
            Excess excess = {.mean = within_cell(on->solver, x, y).scatter};
            if (mesh->degree == 2) excess.mean += (float)least_error_at_degree_2(mesh, x, y);
            stress_cell(on, x, y, excess, (Excess){0});
            if (mesh->degree == 2 && x > on->cells.lo[0]) stress_lower_face(on, x, y, 0);
            if (mesh->degree == 2 && y > on->cells.lo[1]) stress_lower_face(on, x, y, 1);
        }
    }
}

#include "fem/field.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "fem/tile.h"

static void span(Field *field, int axis) {
    const Mesh *mesh = &field->mesh;
    field->spans[axis] = true;
    field->dim++;
    field->whole.hi[axis] = 1;
    field->inset = fmax(fmax(field->inset, 1e-12),
                        4 * DBL_EPSILON * fabs(mesh->axis[axis].origin) / mesh->axis[axis].size);
}

Field bh_make_field(bh_function function, const char *name, const Mesh *mesh, int face) {
    Field field = {.function = function, .name = name, .mesh = *mesh};
    for (int a = 0; a < mesh->dim; a++) {
        if (face != NO_FACE && a == face / 2) {
            field.whole.lo[a] = field.whole.hi[a] = face % 2;
            field.normal[a] = face % 2 ? 1 : -1;
        } else {
            span(&field, a);
        }
    }
    return field;
}

Field bh_make_line_field(bh_function function, const char *name, const Mesh *mesh, int axis) {
    Field field = {.function = function, .name = name, .mesh = *mesh, .is_factor = true};
    span(&field, axis);
    return field;
}

void bh_evaluate_field(const Field *field, const double *const x[3], const int count[3],
                       double *values) {
    bh_grid grid = {.count = {count[0], count[1], count[2]}, .x = {x[0], x[1], x[2]}};
    memcpy(grid.normal, field->normal, sizeof grid.normal);
    bh_evaluate_into(field->function, &grid, values);
}

LatticeValues bh_sample_lattice(const Field *field, UnitBox box, int steps, double *values) {
    LatticeValues lattice = {{1, 1, 1}, values};
    double x[3][MOST_LATTICE_STEPS + 1];
    FOR_AXES (a) {
        x[a][0] = field_coordinate(field, a, box.lo[a]);
        if (!field->spans[a]) continue;
        double lo = fmax(box.lo[a], field->inset), hi = fmin(box.hi[a], 1 - field->inset);
        lattice.count[a] = steps + 1;
        for (int i = 0; i <= steps; i++)
            x[a][i] = field_coordinate(field, a, lo + (hi - lo) / steps * i);
    }
    bh_evaluate_field(field, (const double *[]){x[0], x[1], x[2]}, lattice.count, values);
    return lattice;
}

/* No jump and no pair of equal and opposite jumps cancels in it. */
static double eighth_difference(const double *f, int step) {
    return f[0] + f[8 * step] - 8 * (f[step] + f[7 * step]) + 28 * (f[2 * step] + f[6 * step]) -
           56 * (f[3 * step] + f[5 * step]) + 70 * f[4 * step];
}

static double largest_difference(const double *f, const int count[3], const int stride[3], int a) {
    int b = a == 0, c = 3 - a - b;
    double largest = 0, sum = 0;
    for (int j = 0; j < count[c]; j++) {
        for (int i = 0; i < count[b]; i++) {
            double size = fabs(eighth_difference(f + i * stride[b] + j * stride[c], stride[a]));
            largest = size > largest ? size : largest;
            sum += size;
        }
    }
    return isfinite(sum) ? largest : INFINITY;
}

static double mean_at_odd_points(const double *f, const int count[3], const int stride[3]) {
    double sum = 0;
    int points = 0;
    for (int z = count[2] > 1; z < count[2]; z += 2)
        for (int y = count[1] > 1; y < count[1]; y += 2)
            for (int x = count[0] > 1; x < count[0]; x += 2, points++)
                sum += fabs(f[x + y * stride[1] + z * stride[2]]);
    return isfinite(sum) ? sum / points : 0;
}

Texture bh_texture(const LatticeValues *lattice, const int first[3]) {
    int stride[3] = {1, lattice->count[0], lattice->count[0] * lattice->count[1]}, count[3];
    const double *f = lattice->values;
    FOR_AXES (a) {
        count[a] = lattice->count[a] > 1 ? LATTICE_STEPS + 1 : 1;
        f += first[a] * stride[a];
    }
    Texture texture = {0, mean_at_odd_points(f, count, stride)};
    FOR_AXES (a)
        if (count[a] > 1)
            texture.roughness = fmax(texture.roughness, largest_difference(f, count, stride, a));
    return texture;
}

#include "backend/varying_operators.h"

#include <string.h>

#include "fem/cell_map.h"
#include "fem/varying_tables.h"

/* All operators of a level share them, and in double they are the map itself. */
static Table coefficients_of(Store *store, CellMap *map, Real real) {
    const void **stored = map->stored[real == FLOAT64];
    if (stored[0] || box_is_empty(map->cells)) return (Table){stored[0], stored[1]};
    size_t count = box_volume(map->cells) * sizeof *map->cell / FLOAT64;
    const void *host = map->cell;
    if (real == FLOAT32) {
        float *rounded = bh_store_host(store, count, sizeof *rounded);
        for (size_t n = 0; rounded && n < count; n++) rounded[n] = (float)((const double *)host)[n];
        host = rounded;
    }
    Table table = bh_store_table(store, host, count * real);
    stored[0] = table.host;
    stored[1] = table.device;
    return table;
}

static Table intervals_of(Store *store, const Form *form, const Mesh *mesh, int axis, Real real) {
    Box cells = mesh->map->cells;
    size_t count = (size_t)max64(box_extent(cells, axis), 0);
    double *table = bh_store_host(store, count * INTERVAL_SIZE, sizeof *table);
    for (size_t n = 0; table && n < count; n++)
        bh_interval_table(form, mesh, axis, cells.lo[axis] + (int64_t)n, table + n * INTERVAL_SIZE);
    return bh_store_reals(store, table, count * INTERVAL_SIZE, real);
}

Operator bh_make_varying_operator(Store *store, const Basis *basis, const Form *form,
                                  const Mesh *mesh, const Weights *weights, wide mass, Real real) {
    size_t size = VARYING_TABLE_SIZE(mesh->degree);
    double *table = bh_store_host(store, size, sizeof *table);
    if (table) bh_varying_table(basis, form, mesh, weights, mass, table);
    Operator matrix = {.mesh = *mesh, .real = real};
    matrix.cell = bh_store_reals(store, table, size, real);
    VaryingTables *tables = &matrix.varying;
    tables->cells = mesh->map->cells;
    tables->has_area_terms =
        mass != 0 || weights->axis[0].tension != 0 || weights->axis[1].tension != 0;
    tables->coefficients = coefficients_of(store, mesh->map, real);
    for (int a = 0; a < 2; a++) tables->intervals[a] = intervals_of(store, form, mesh, a, real);
    return matrix;
}

static bool is_like_previous(const Axis *axis, int64_t vertex) {
    float widths[2][4];
    for (int n = 0; n < 2; n++) bh_patch_widths(axis, vertex - n, widths[n]);
    return memcmp((const char *)widths[0], (const char *)widths[1], sizeof widths[0]) == 0;
}

static bool add_along(Store *store, const Basis *basis, const Form *form, AxisWeights weights,
                      int axis, Box patches, bool corrected, Operator *matrix) {
    const Mesh *mesh = &matrix->mesh;
    VaryingTables *tables = &matrix->varying;
    int64_t origin = tables->cells.lo[axis], length = box_extent(tables->cells, axis);
    int32_t *choice = bh_store_host(store, length, sizeof *choice), count = 0;
    if (!choice) return true;
    for (int64_t v = patches.lo[axis]; v < patches.hi[axis]; v++) {
        count += count == 0 || !is_like_previous(&mesh->axis[axis], v);
        choice[v - origin] = count - 1;
    }
    size_t size = EIGENBASIS_SIZE(mesh->degree);
    double *table = bh_store_host(store, count * size, sizeof *table);
    for (int64_t v = patches.lo[axis], made = 0; table && v < patches.hi[axis]; v++)
        if (choice[v - origin] == made && !bh_eigenbasis_table(basis, form, mesh, axis, weights, v,
                                                               corrected, table + made++ * size))
            return false;
    tables->basis_of[axis] = bh_store_table(store, choice, length * sizeof *choice);
    tables->bases[axis] = bh_store_reals(store, table, count * size, matrix->real);
    return true;
}

bool bh_add_eigenbases(Store *store, const Basis *basis, const Form *form, const Weights *weights,
                       Box patches, bool corrected, Operator *matrix) {
    for (int a = 0; a < 2 && !box_is_empty(patches); a++)
        if (!add_along(store, basis, form, weights->axis[a], a, patches, corrected, matrix))
            return false;
    return true;
}

#include "io/solver_fields.h"

static bh_status fetch_coordinates(const h5_field *field, const bh_block *slab, double *values,
                                   bh_error *error) {
    (void)error;
    for (int64_t i = 0; i < slab->count[0]; i++)
        values[i] = bh_get_coordinate(field->solver, field->axis, slab->first[0] + i);
    return BH_OK;
}

static bh_status fetch_solution(const h5_field *field, const bh_block *slab, double *values,
                                bh_error *error) {
    if (bh_get_plate(field->solver)->missing_cells > 0)
        return bh_get_quantity(field->solver, BH_DEFLECTION, slab, values, error);
    return bh_get_solution(field->solver, slab, values, error);
}

h5_field h5_coordinates(const staged_file *file, bh_solver *solver, int axis) {
    const int64_t nodes = bh_get_info(solver)->nodes[axis];
    return (h5_field){.path = axis == 0   ? "/mesh/x"
                              : axis == 1 ? "/mesh/y"
                                          : "/mesh/z",
                      .dim = 1,
                      .nodes = {nodes},
                      .block.count = {file->rank == 0 ? nodes : 0, 1, 1},
                      .fetch = fetch_coordinates,
                      .solver = solver,
                      .axis = axis};
}

h5_field h5_solution(const char *path, bh_solver *solver, int dim) {
    const int64_t *nodes = bh_get_info(solver)->nodes;
    return (h5_field){.path = path,
                      .dim = dim,
                      .nodes = {nodes[0], nodes[1], nodes[2]},
                      .block = bh_get_block(solver),
                      .fetch = fetch_solution,
                      .solver = solver};
}

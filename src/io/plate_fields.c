#include "io/plate_fields.h"

#include "io/report_image.h"
#include "io/slabs.h"
#include "io/solver_fields.h"
#include "io/xdmf_text.h"

#include <math.h>

static bool varies(const bh_options *options) {
    return options->breaks[0] || options->breaks[1] || options->rigidity_map ||
           options->foundation_map || options->opening_count > 0;
}

void plate_lay_out(json_t *root, const json_t *report) {
    const json_t *plate = json_object_get(report, "plate");
    if (!json_is_true(json_object_get(plate, "varies"))) return;
    json_t *group = group_with(json_pick(plate, "rigidity_range", "foundation_range",
                                         "width_ranges", "missing_cells", NULL));
    json_t *openings = json_object_get(plate, "openings");
    if (json_array_size(openings) > 0) json_object_set(group, "openings", openings);
    json_object_set_new(root, "plate", group);
}

static bh_status fetch_lines(const h5_field *field, const bh_block *slab, double *values,
                             bh_error *error) {
    (void)error;
    for (int64_t i = 0; i < slab->count[0]; i++)
        values[i] = bh_get_line(field->solver, field->axis, slab->first[0] + i);
    return BH_OK;
}

static bh_status fetch_rigidity(const h5_field *field, const bh_block *slab, double *values,
                                bh_error *error) {
    return bh_get_coefficients(field->solver, slab, values, NULL, error);
}

static bh_status fetch_foundation(const h5_field *field, const bh_block *slab, double *values,
                                  bh_error *error) {
    return bh_get_coefficients(field->solver, slab, NULL, values, error);
}

static bh_status fetch_marks(const h5_field *field, const bh_block *slab, double *values,
                             bh_error *error) {
    const bh_status status = bh_get_quantity(field->solver, BH_DEFLECTION, slab, values, error);
    for (int64_t i = 0; status == BH_OK && i < block_nodes(slab); i++)
        values[i] = isnan(values[i]) ? VTK_HIDDEN_POINT : 0;
    return status;
}

int plate_fields(const staged_file *file, const bh_options *options, bh_solver *solver,
                 bool in_full, h5_field fields[MOST_PLATE_FIELDS]) {
    if (!varies(options)) return 0;
    int count = 0;
    for (int axis = 0; axis < 2; axis++) {
        const int64_t lines = options->cells[axis] + 1;
        fields[count++] = (h5_field){.path = axis ? "/mesh/lines_y" : "/mesh/lines_x",
                                     .dim = 1,
                                     .axis = axis,
                                     .nodes = {lines},
                                     .block.count = {file->rank == 0 ? lines : 0, 1, 1},
                                     .fetch = fetch_lines,
                                     .solver = solver};
    }
    for (int n = 0; in_full && n < 2; n++)
        fields[count++] = (h5_field){.path = n ? "/plate/foundation" : "/plate/rigidity",
                                     .dim = 2,
                                     .nodes = {options->cells[0], options->cells[1], 1},
                                     .block = bh_get_cells(solver),
                                     .fetch = n ? fetch_foundation : fetch_rigidity,
                                     .solver = solver};
    if (!in_full || options->opening_count == 0) return count;
    fields[count] = h5_solution(HIDDEN_PATH, solver, 2);
    fields[count].fetch = fetch_marks;
    fields[count].as_bytes = true;
    return count + 1;
}

double plate_bytes(const bh_options *options, bool in_full) {
    if (!varies(options)) return 0;
    const double nx = (double)options->cells[0], ny = (double)options->cells[1];
    const double nodes = (nx * options->degree + 1) * (ny * options->degree + 1);
    return (nx + ny + 2 + in_full * 2 * nx * ny) * sizeof(double) +
           (in_full && options->opening_count > 0) * nodes;
}

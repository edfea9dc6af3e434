/* Each direction is cut into bands, so that a window of values, its nodes and all that lies between
 * fit the scratch. The cuts come from global indices: sums are the same on any partition. */
#include "api/shapes/separable.h"

#include "api/data/held.h"
#include "fem/plate_boxes.h"

/* The entries of all three bands share one array of the scratch. */
enum { WIDEST_IN_YZ = BAND_WIDTH / 2, THINNEST_IN_Z = 16 };
_Static_assert(2 * (BAND_WIDTH + 2 * WIDEST_IN_YZ) * MAX_NODES <= TILE_VALUES, "entries must fit");

typedef struct {
    bh_solver *solver;
    const Mesh *mesh;
    const SeparableLoad *load;
    Vector *target;
    wide scale;
    Lagrange basis;
    Box cells, owned; /* a box of the plate that touches this rank's nodes, and all those nodes */
    int64_t width[3]; /* the most values or nodes in a band */
    Band band[3];
    Forces *forces;
} Assembly;

static Range loaded_cells(const Profile *profile) {
    return ruler_cells_near(&profile->ruler, bh_profile_support(profile));
}

/* Rows are as long as possible, since files are read fastest that way. */
static void choose_widths(Assembly *job) {
    const Mesh *mesh = job->mesh;
    int64_t room = TILE_VALUES;
    double(*entries)[MAX_NODES] = (double(*)[MAX_NODES])job->solver->scratch->swept[2];
    for (int a = 0; a < mesh->dim; a++) {
        const Profile *profile = &job->load->profile[a];
        Range cells = loaded_cells(profile);
        Band *band = &job->band[a];
        band->stride = mesh_cell_stride(mesh);
        band->shared = mesh_shared_nodes(mesh);
        int64_t wanted = max64(profile->used.hi - profile->used.lo,
                               (cells.hi - cells.lo) * band->stride + band->shared);
        int64_t kept = mesh->dim == 2 || a == 2 ? 1 : THINNEST_IN_Z * (a == 0 ? MAX_NODES : 1);
        job->width[a] = min64(min64(wanted, room / kept), a == 0 ? BAND_WIDTH : WIDEST_IN_YZ);
        room /= job->width[a];
        band->entries = entries;
        entries += 2 * job->width[a];
    }
}

static bh_status add_window(Assembly *job, bh_error *error) {
    const Mesh *mesh = job->mesh;
    TileScratch *scratch = job->solver->scratch;
    bh_block window = {.count = {1, 1, 1}};
    Box cells = {.hi = {1, 1, 1}};
    for (int a = 0; a < mesh->dim; a++) {
        window.first[a] = job->band[a].values.lo;
        window.count[a] = job->band[a].values.hi - window.first[a];
        cells.lo[a] = job->band[a].cells.lo;
        cells.hi[a] = job->band[a].cells.hi;
    }
    BH_TRY(job->load->read(job->load->source, &window, scratch->function, error));

    Box nodes = mesh_closure(mesh, cells);
    const double *sums = scratch->function;
    int64_t outer = window.count[0] * window.count[1] * window.count[2], inner = 1;
    for (int a = 0; a < mesh->dim; a++) {
        outer /= window.count[a];
        bh_band_apply(&job->band[a], outer, inner, sums, scratch->swept[a % 2]);
        sums = scratch->swept[a % 2];
        inner *= box_extent(nodes, a);
    }

    Box owned = box_intersect(nodes, job->owned), unknowns = mesh_unknowns(mesh, owned);
    job->forces->total += job->scale * bh_sum_over(sums, nodes, owned);
    bh_sum_held(mesh, sums, nodes, owned, job->scale, job->forces->held);
    if (box_is_empty(unknowns)) return BH_OK;
    bh_crop(sums, nodes, unknowns, scratch->function);
    bh_add_tile(job->solver, job->target, unknowns, scratch->function);
    return BH_OK;
}

static Range values_on(const Profile *profile, Range cells) {
    return bh_profile_values(profile, ruler_cells(&profile->ruler, cells));
}

/* Values that only rounding brings out of an opening are not read, for they may be NaN. */
static Range values_on_plate(const Assembly *job, int axis) {
    const Profile *profile = &job->load->profile[axis];
    if (!mesh_has_openings(job->mesh)) return profile->used;
    Interval side = ruler_cells(&profile->ruler, box_range(job->cells, axis));
    double slack = mesh_slack(job->mesh, axis);
    return bh_profile_values(profile, (Interval){side.lo + slack, side.hi - slack});
}

/* Goes through the bands of this direction and, for each, through those of the later ones. */
static bh_status add_bands(Assembly *job, int axis, bh_error *error) {
    if (axis == 3 || axis == job->mesh->dim) return add_window(job, error);
    const Profile *profile = &job->load->profile[axis];
    Range loaded = loaded_cells(profile);
    int64_t width = job->width[axis],
            most_cells = (width - job->band[axis].shared) / job->band[axis].stride;
    for (int64_t c = loaded.lo; c < loaded.hi; c += most_cells) {
        Range block = {c, min64(c + most_cells, loaded.hi)};
        Range cells = range_intersect(block, box_range(job->cells, axis));
        if (cells.lo >= cells.hi) continue;
        Range needed = range_intersect(values_on(profile, cells), values_on_plate(job, axis));
        for (int64_t v = values_on(profile, block).lo; v < needed.hi; v += width) {
            Range values = range_intersect((Range){v, v + width}, needed);
            if (values.lo < values.hi && bh_band_fill(&job->band[axis], &job->basis, profile, cells,
                                                      values, axis == 0 ? 1 / job->scale : 1))
                BH_TRY(add_bands(job, axis + 1, error));
        }
    }
    return BH_OK;
}

bh_status bh_assemble_separable(bh_solver *solver, System *system, const SeparableLoad *load,
                                Vector *target, Forces *forces, bh_error *error) {
    const Mesh *mesh = &system->matrix.mesh;
    Assembly job = {.solver = solver,
                    .mesh = mesh,
                    .load = load,
                    .target = target,
                    .scale = system->level->scale,
                    .basis = bh_lagrange_of(&solver->basis),
                    .owned = mesh_owned_nodes(mesh, system->level->cells),
                    .forces = forces};
    choose_widths(&job);
    Box mine = mesh_grow(mesh, system->level->cells, uniform_reach(1, 0));
    FOR_PLATE_BOXES (cells, mesh, mine) {
        job.cells = cells;
        BH_TRY(add_bands(&job, 0, error));
    }
    return BH_OK;
}

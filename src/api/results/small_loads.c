#include "api/results/small_loads.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "api/results/cell_scales.h"
#include "api/results/held_points.h"
#include "api/results/load_tree.h"
#include "mg/restraint/restraint.h"

struct SmallLoads {
    int64_t count, room;
    SmallLoad load[];
};

enum { MOST_CELLS_AWAY = 64 };

/* The finest detail that a cell shows along all directions. */
static double detail_of(const Mesh *mesh, int64_t x, int64_t y) {
    double widest = fmax(cell_width(mesh, 0, x), cell_width(mesh, 1, y));
    return 2 * fmax(widest, mesh->dim == 3 ? mesh_spacing(mesh, 2) : 0) / mesh->degree;
}

static int64_t first_of_row(const Mesh *mesh, int64_t y, int64_t z) {
    return (z * mesh->axis[1].cells + y) * mesh->axis[0].cells;
}

/* The store frees the outgrown lists with the rest; together they are no larger than the last. */
static SmallLoads *with_room(bh_solver *solver) {
    SmallLoads *list = solver->small_loads;
    if (list && list->count < list->room) return list;
    int64_t room = list ? 2 * list->room : 64;
    SmallLoads *longer = bh_store_host(&solver->store, 1, sizeof *list + room * sizeof(SmallLoad));
    if (!longer) return NULL;
    if (list) memcpy(longer, list, sizeof *list + list->count * sizeof(SmallLoad));
    longer->room = room;
    return solver->small_loads = longer;
}

/* The cells within one detail of a cell. */
static Box surroundings(const Mesh *mesh, Box cell) {
    double detail = detail_of(mesh, cell.lo[0], cell.lo[1]);
    Reach reach = uniform_reach(0, 0);
    for (int a = 0; a < mesh->dim; a++) {
        const Axis *axis = &mesh->axis[a];
        int64_t own = cell.lo[a],
                below = (int64_t)fmin(ceil(detail / mesh_spacing(mesh, a)), MOST_CELLS_AWAY),
                above = below;
        if (axis->lines) {
            below = own - axis_cell_at(axis, axis->lines[own] - detail);
            above = axis_cell_at(axis, axis->lines[own + 1] + detail) - own;
        }
        reach.below[a] = (int)min64(below, MOST_CELLS_AWAY);
        reach.above[a] = (int)min64(above, MOST_CELLS_AWAY);
    }
    return mesh_grow(mesh, cell, reach);
}

/* The cells whose surroundings may hold a cell. */
static Box onlookers(const Mesh *mesh, Box cell) {
    if (!mesh->axis[0].lines && !mesh->axis[1].lines) return surroundings(mesh, cell);
    return mesh_grow(mesh, cell, uniform_reach(MOST_CELLS_AWAY, MOST_CELLS_AWAY));
}

void bh_note_small_load(bh_solver *solver, const double centre[3], double radius, double force) {
    const Mesh *mesh = &solver->mesh;
    Place place;
    if ((mesh->dim != 2 && !mesh->discontinuous) ||
        bh_locate(mesh, centre, "load", &place.cell, place.position, NULL) != BH_OK ||
        radius >= detail_of(mesh, place.cell.lo[0], place.cell.lo[1]) ||
        box_is_empty(box_intersect(onlookers(mesh, place.cell), solver->mg.level->cells)))
        return;
    if (radius == 0 && bh_is_held(mesh, centre)) return; /* the support takes it */
    if (radius == 0 && mesh->varies && bh_is_free_corner(mesh, centre)) return;
    SmallLoads *list = with_room(solver);
    if (list)
        list->load[list->count++] = (SmallLoad){
            .cell = first_of_row(mesh, place.cell.lo[1], place.cell.lo[2]) + place.cell.lo[0],
            .own = {{centre[0], centre[1], mesh->dim == 3 ? centre[2] : 0}, radius, fabs(force)}};
}

void bh_forget_small_loads(bh_solver *solver) {
    if (solver->small_loads) solver->small_loads->count = 0;
}

static int by_cell(const void *first, const void *second) {
    int64_t a = ((const SmallLoad *)first)->cell, b = ((const SmallLoad *)second)->cell;
    return (a > b) - (a < b);
}

static int64_t first_from_cell(const SmallLoads *list, int64_t cell) {
    int64_t lo = 0, hi = list->count;
    while (lo < hi) {
        int64_t middle = (lo + hi) / 2;
        if (list->load[middle].cell < cell)
            lo = middle + 1;
        else
            hi = middle;
    }
    return lo;
}

void bh_sort_small_loads(bh_solver *solver) {
    SmallLoads *list = solver->small_loads;
    if (!list) return;
    qsort(list->load, (size_t)list->count, sizeof *list->load, by_cell);
    for (int64_t n = 0; n < list->count; n += list->load[n].in_cell) {
        int64_t count = first_from_cell(list, list->load[n].cell + 1) - n;
        bh_grow_load_tree(list->load + n, count);
        list->load[n].in_cell = count;
    }
}

/* At a distance r from a unit force the moments are about (1 + nu) / (4 pi) log(1 / r), and the
 * mesh follows that down to its detail only. */
static double missed_moment(double r, const Influence *influence) {
    return 0.1 * log(influence->reach / r);
}

/* Of the deflection it misses a dimple of that width. */
static double missed_deflection(double r, const Influence *influence) {
    const Form *form = influence->context;
    double reach = influence->reach;
    return 0.005 * (1 - r / reach) /
           (form->rigidity / (reach * reach) + form_greatest_tension(form) / 50);
}

/* Under Poisson's equation u itself is singular, like Green's function. */
static double missed_potential_2d(double r, const Influence *influence) {
    return log(influence->reach / r) / (2 * M_PI);
}

static double missed_potential_3d(double r, const Influence *influence) {
    return (1 / r - 1 / influence->reach) / (4 * M_PI);
}

static Form form_in(const bh_solver *solver, Box cell) {
    Form form = solver->form;
    form.rigidity = cell_rigidity(&form, &solver->mesh, cell.lo[0], cell.lo[1]);
    return form;
}

/* Two meshes can miss the same dimple by chance, so their difference does not suffice. */
double bh_shift_by_support(const bh_solver *solver, int64_t index) {
    const Mesh *mesh = &solver->mesh;
    const double *at = solver->options.supports[index].point;
    Place place;
    if (bh_is_free_corner(mesh, at) ||
        bh_locate_on_plate(mesh, (double[]){at[0], at[1], 0}, "support", &place.cell,
                           place.position, NULL) != BH_OK ||
        (mesh->varies && box_is_empty(box_intersect(place.cell, solver->mg.level->cells))))
        return 0;
    Form form = form_in(solver, place.cell);
    Influence influence = {.reach = detail_of(mesh, place.cell.lo[0], place.cell.lo[1]),
                           .context = &form};
    return 2 * fabs(solver->system->restraint->found[index]) * missed_deflection(0, &influence);
}

double bh_shift_by_supports(const bh_solver *solver) {
    double shift = 0;
    for (int64_t n = 0; n < solver->options.support_count; n++)
        shift = fmax(shift, bh_shift_by_support(solver, n));
    return shift;
}

/* A support is a point load of its reaction. */
static double missed_near_supports(const bh_solver *solver, const Influence *influence) {
    double missed = 0;
    for (int64_t n = 0; n < solver->options.support_count; n++) {
        if (solver->mesh.varies &&
            bh_is_free_corner(&solver->mesh, solver->options.supports[n].point))
            continue;
        SmallLoad load = {.own.force = fabs(solver->system->restraint->found[n])};
        for (int a = 0; a < 2; a++) {
            double offset = solver->options.supports[n].point[a] - influence->point[a];
            if (mesh_is_periodic(&solver->mesh, a))
                offset = remainder(offset, solver->mesh.axis[a].size);
            load.own.centre[a] = influence->point[a] + offset;
        }
        bh_grow_load_tree(&load, 1);
        missed += bh_sum_influence(&load, 1, influence);
    }
    return missed;
}

double bh_missed_near_loads(const bh_solver *solver, const bh_reading *reading, Box cell) {
    const Mesh *mesh = &solver->mesh;
    const SmallLoads *list = solver->small_loads;
    Form form = form_in(solver, cell);
    double detail = detail_of(mesh, cell.lo[0], cell.lo[1]);
    Influence influence = {
        {0}, detail, reading->quantity == BH_DEFLECTION ? missed_deflection : missed_moment, &form};
    memcpy(influence.point, reading->point, mesh->dim * sizeof(double));
    if (mesh->discontinuous)
        influence.per_force = mesh->dim == 2 ? missed_potential_2d : missed_potential_3d;
    Box near = surroundings(mesh, cell);
    double missed = missed_near_supports(solver, &influence);
    int64_t height = box_extent(near, 1);
    for (int64_t r = 0; list && r < height * box_extent(near, 2); r++) {
        int64_t y = near.lo[1] + r % height, row = first_of_row(mesh, y, near.lo[2] + r / height);
        for (int64_t n = first_from_cell(list, row + near.lo[0]);
             n < list->count && list->load[n].cell < row + near.hi[0]; n += list->load[n].in_cell) {
            influence.reach = fmax(detail, detail_of(mesh, list->load[n].cell - row, y));
            missed += bh_sum_influence(list->load + n, list->load[n].in_cell, &influence);
        }
    }
    return missed;
}

bool bh_is_under_point_load(const bh_solver *solver, const double point[3]) {
    const SmallLoads *list = solver->small_loads;
    for (int64_t n = 0; list && n < list->count; n++) {
        const Lump *load = &list->load[n].own;
        if (load->radius == 0 && load->force > 0 && load->centre[0] == point[0] &&
            load->centre[1] == point[1])
            return true;
    }
    return false;
}

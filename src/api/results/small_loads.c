#include "api/results/small_loads.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    int64_t cell; /* counted with x fastest */
    double centre[2], radius, force;
} SmallLoad;

struct Estimator {
    int64_t count, room;
    SmallLoad load[];
};
typedef struct Estimator SmallLoads;

/* The finest detail that the mesh shows along a direction. */
static double detail(const Mesh *mesh, int axis) {
    return 2 * mesh_spacing(mesh, axis) / mesh->degree;
}

static double coarser_detail(const Mesh *mesh) {
    return fmax(detail(mesh, 0), detail(mesh, 1));
}

/* The store frees the outgrown lists with the rest; together they are no larger than the last. */
static SmallLoads *with_room(bh_solver *solver) {
    SmallLoads *list = solver->estimator;
    if (list && list->count < list->room) return list;
    int64_t room = list ? 2 * list->room : 64;
    SmallLoads *longer = bh_store_host(&solver->store, 1, sizeof *list + room * sizeof(SmallLoad));
    if (!longer) return NULL;
    if (list) memcpy(longer, list, sizeof *list + list->count * sizeof(SmallLoad));
    longer->room = room;
    return solver->estimator = longer;
}

/* The cells within one detail of a cell. */
static Box surroundings(const Mesh *mesh, Box cells) {
    Reach reach = uniform_reach(0, 0);
    for (int a = 0; a < 2; a++)
        reach.below[a] = reach.above[a] =
            (int)fmin(ceil(coarser_detail(mesh) / mesh_spacing(mesh, a)), 64);
    return mesh_grow(mesh, cells, reach);
}

void bh_note_small_load(bh_solver *solver, const double centre[3], double radius, double force) {
    const Mesh *mesh = &solver->mesh;
    Place place;
    if (mesh->dim != 2 || radius >= coarser_detail(mesh) ||
        bh_locate(mesh, centre, "load", &place.cell, place.position, NULL) != BH_OK ||
        box_is_empty(box_intersect(surroundings(mesh, place.cell), solver->mg.level->cells)))
        return;
    for (int a = 0; a < 2 && radius == 0; a++) /* the support takes it */
        if (centre[a] == mesh->origin[a] || centre[a] >= mesh->origin[a] + mesh->size[a]) return;
    SmallLoads *list = with_room(solver);
    if (list)
        list->load[list->count++] =
            (SmallLoad){place.cell.lo[1] * mesh->cells[0] + place.cell.lo[0],
                        {centre[0], centre[1]},
                        radius,
                        force};
}

void bh_forget_small_loads(bh_solver *solver) {
    if (solver->estimator) solver->estimator->count = 0;
}

static int by_cell(const void *first, const void *second) {
    int64_t a = ((const SmallLoad *)first)->cell, b = ((const SmallLoad *)second)->cell;
    return (a > b) - (a < b);
}

void bh_sort_small_loads(bh_solver *solver) {
    SmallLoads *list = solver->estimator;
    if (list) qsort(list->load, (size_t)list->count, sizeof *list->load, by_cell);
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

/* At a distance r from a unit force the moments are about (1 + nu) / (4 pi) log(1 / r), and the
 * mesh follows that down to its detail only. Of the deflection it misses a dimple of that width. */
static double missed_per_force(const Form *form, bh_quantity quantity, double r, double reach) {
    if (r >= reach) return 0;
    if (quantity != BH_DEFLECTION) return 0.1 * log(reach / r);
    return 0.005 * (1 - r / reach) / (form->rigidity / (reach * reach) + form->tension / 50);
}

double bh_missed_near_loads(const bh_solver *solver, const bh_reading *reading, Box cell) {
    const double *point = reading->point;
    const Mesh *mesh = &solver->mesh;
    const SmallLoads *list = solver->estimator;
    Box near = surroundings(mesh, cell);
    double reach = coarser_detail(mesh), missed = 0;
    for (int64_t y = near.lo[1]; list && y < near.hi[1]; y++) {
        int64_t row = y * mesh->cells[0], end = first_from_cell(list, row + near.hi[0]);
        for (int64_t n = first_from_cell(list, row + near.lo[0]); n < end; n++) {
            const SmallLoad *load = list->load + n;
            double r = hypot(point[0] - load->centre[0], point[1] - load->centre[1]);
            r = fmax(fmax(r, load->radius), DBL_EPSILON * reach); /* which keeps it finite */
            missed +=
                fabs(load->force) * missed_per_force(&solver->form, reading->quantity, r, reach);
        }
    }
    return missed;
}

#include "mg/restraint/points.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/axis.h"
#include "fem/tile.h"

struct PointEntry {
    int64_t key[3]; /* whether the node is held, its y and its x */
    int point, slot;
    double weight;
};

/* These give the cell, and the position in it. */
static int64_t locate_evenly(const Axis *axis, double x, wide *position) {
    wide in_cells = fminl(((wide)x - axis->origin) / axis->size, 1) * axis->cells;
    int64_t cell = min64((int64_t)in_cells, axis->cells - 1);
    *position = in_cells - cell;
    return cell;
}

static int64_t locate_spot(const Axis *axis, double x, double inside, wide *position) {
    int64_t cell = axis_cell_at(axis, inside);
    wide start = axis->lines ? axis->lines[cell] : axis_coordinate(axis, cell, 0);
    *position = fmaxl(0, fminl(1, (x - start) / axis_width(axis, cell)));
    return cell;
}

static Stencil stencil_at(const Basis *basis, const Parts *parts, const Mesh *mesh,
                          const double point[2]) {
    Stencil stencil = {0};
    Spot spot = parts ? bh_find_spot(parts, mesh, point) : (Spot){0};
    for (int a = 0; a < 2; a++) {
        const Axis *axis = &mesh->axis[a];
        wide position;
        int64_t cell = parts ? locate_spot(axis, spot.at[a], spot.inside[a], &position)
                             : locate_evenly(axis, point[a], &position);
        int64_t last = axis->cells * mesh->degree;
        bh_weights_at_point(basis, mesh, a, cell, position, 0, stencil.weight[a]);
        for (int i = 0; i <= mesh->degree; i++) {
            int64_t node = cell * mesh->degree + i;
            stencil.node[a][i] = node == last && mesh_is_periodic(mesh, a) ? 0 : node;
        }
    }
    return stencil;
}

static bool holds(Box nodes, int64_t x, int64_t y) {
    return !box_is_empty(box_intersect(nodes, (Box){{x, y, 0}, {x + 1, y + 1, 1}}));
}

static void list_entries(Points *points, const System *system, int point) {
    const Stencil *stencil = &points->stencil[point];
    int k = system->matrix.mesh.degree;
    for (int j = 0; j <= k; j++) {
        for (int i = 0; i <= k; i++) {
            int64_t x = stencil->node[0][i], y = stencil->node[1][j];
            double weight = stencil->weight[0][i] * stencil->weight[1][j];
            if (weight == 0 || !holds(system->b.nodes, x, y)) continue;
            points->entry[points->entries++] =
                (PointEntry){{!holds(system->level->unknowns, x, y), y, x}, point, 0, weight};
        }
    }
}

static int by_node(const void *first, const void *second) {
    const PointEntry *one = first, *other = second;
    FOR_AXES (a)
        if (one->key[a] != other->key[a]) return one->key[a] < other->key[a] ? -1 : 1;
    return one->point - other->point;
}

static void list_nodes(Points *points, Store *store) {
    Region *regions = bh_store_host(store, points->entries, sizeof *regions);
    if (!regions) return;
    int slots = 0, unknowns = 0;
    for (PointEntry *entry = points->entry; entry < points->entry + points->entries; entry++) {
        if (slots == 0 || memcmp(entry->key, entry[-1].key, sizeof entry->key) != 0) {
            regions[slots] =
                (Region){{entry->key[2], entry->key[1], 0}, {0}, {1, 1, 1}, 1, 1, slots};
            slots++;
            unknowns += !entry->key[0];
        }
        entry->slot = slots - 1;
    }
    const Region *stored = bh_store_table(store, regions, slots * sizeof *regions).device;
    points->unknowns = (RegionList){stored, unknowns, unknowns};
    points->nodes = (RegionList){stored, slots, slots};
    points->packed = bh_store_vector(store, FLOAT64, (Box){.hi = {slots, 1, 1}});
    points->values = bh_store_host(store, slots, sizeof *points->values);
}

Points bh_make_points(Store *store, const Basis *basis, const Parts *parts, const System *system,
                      const bh_support *supports, int count) {
    Points points = {.count = count};
    size_t nodes = (size_t)basis->degree + 1;
    points.stencil = bh_store_host(store, count, sizeof *points.stencil);
    points.entry = bh_store_host(store, count * nodes * nodes, sizeof *points.entry);
    if (store->exhausted) return points;
    for (int n = 0; n < count; n++) {
        points.stencil[n] = stencil_at(basis, parts, &system->matrix.mesh, supports[n].point);
        list_entries(&points, system, n);
    }
    qsort(points.entry, points.entries, sizeof *points.entry, by_node);
    list_nodes(&points, store);
    return points;
}

static void read_list(System *system, const Points *points, RegionList list, const Vector *x,
                      double *values) {
    Multigrid *mg = system->mg;
    if (points->count == 0) return;
    bh_enter(mg, system->level, BH_OP_VECTOR);
    if (list.count > 0) {
        mg->backend->pack(mg->device, list, x, points->packed.data);
        mg->backend->read(mg->device, &points->packed, (Box){.hi = {list.count, 1, 1}},
                          points->values);
    } else if (mg->backend->finish) {
        mg->backend->finish(mg->device); /* no rank goes on to MPI with an exchange queued */
    }
    memset(values, 0, points->count * sizeof *values);
    for (const PointEntry *entry = points->entry; entry < points->entry + points->entries; entry++)
        if (entry->slot < list.count)
            values[entry->point] += entry->weight * points->values[entry->slot];
    bh_enter(mg, system->level, BH_OP_REDUCE);
    bh_team_sum(mg->team, values, points->count);
}

void bh_read_points(System *system, const Points *points, const Vector *x, double *values) {
    read_list(system, points, points->unknowns, x, values);
}

void bh_read_points_and_faces(System *system, const Points *points, const Vector *x,
                              double *values) {
    read_list(system, points, points->nodes, x, values);
}

void bh_add_at_points(System *system, const Points *points, double factor, const double *forces,
                      Vector *x) {
    Multigrid *mg = system->mg;
    RegionList list = points->unknowns;
    if (list.count == 0) return;
    memset(points->values, 0, list.count * sizeof *points->values);
    for (const PointEntry *entry = points->entry; entry < points->entry + points->entries; entry++)
        points->values[entry->slot] += entry->weight * (factor * forces[entry->point]);
    Vector packed = points->packed;
    bh_enter(mg, system->level, BH_OP_VECTOR);
    mg->backend->pack(mg->device, list, x, packed.data);
    mg->backend->add(mg->device, &packed, (Box){.hi = {list.count, 1, 1}}, points->values);
    mg->backend->unpack(mg->device, list, packed.data, x);
}

double bh_overlap_of_points(const Points *points, const Mesh *mesh, int first, int second) {
    const Stencil *one = &points->stencil[first], *other = &points->stencil[second];
    Box unknowns = mesh_unknowns(mesh, mesh_nodes(mesh));
    double along[2] = {0, 0};
    for (int a = 0; a < 2; a++) {
        for (int i = 0; i <= mesh->degree; i++) {
            int64_t node = one->node[a][i];
            if (node < unknowns.lo[a] || node >= unknowns.hi[a]) continue;
            for (int j = 0; j <= mesh->degree; j++)
                if (node == other->node[a][j]) along[a] += one->weight[a][i] * other->weight[a][j];
        }
    }
    return along[0] * along[1];
}

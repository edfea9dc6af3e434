/* The matrix C, which gives a system's values at the supports. Only their cells' nodes pass between
 * the back end and the host. */
#ifndef BH_MG_RESTRAINT_POINTS_H
#define BH_MG_RESTRAINT_POINTS_H

#include "fem/parts.h"
#include "mg/system.h"

/* A row of C, by direction. Periodic images go by their originals. */
typedef struct {
    int64_t node[2][MAX_NODES];
    double weight[2][MAX_NODES];
} Stencil;

typedef struct PointEntry PointEntry;

typedef struct {
    int count;
    Stencil *stencil;
    int entries;
    PointEntry *entry;          /* those of C on this rank's nodes */
    RegionList unknowns, nodes; /* a region per node; the second goes on with the held ones */
    Vector packed;
    double *values; /* its copy on the host */
} Points;

/* Local. The supports lie on the plate, which has parts if it varies. Watch store->exhausted. */
Points bh_make_points(Store *store, const Basis *basis, const Parts *parts, const System *system,
                      const bh_support *supports, int count);

/* Collective. values = C x, for a double vector. The first takes its held nodes for zero. */
void bh_read_points(System *system, const Points *points, const Vector *x, double *values);
void bh_read_points_and_faces(System *system, const Points *points, const Vector *x,
                              double *values);

/* Local. x += factor * C^T forces, on the unknowns. */
void bh_add_at_points(System *system, const Points *points, double factor, const double *forces,
                      Vector *x);

/* An entry of C C^T, over the unknowns. */
double bh_overlap_of_points(const Points *points, const Mesh *mesh, int first, int second);

#endif

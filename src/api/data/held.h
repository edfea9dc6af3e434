/* The equations of the nodes that faces hold are not solved, but their sums give the reactions.
 * Faces are numbered 2 * axis + end, and share their common nodes equally. All here is local. */
#ifndef BH_API_DATA_HELD_H
#define BH_API_DATA_HELD_H

#include "api/solver.h"

/* Along a direction a node is held by one of the ends, or by neither. A group of nodes has one such
 * part per direction. */
enum { LOWER_PART, UPPER_PART, OPEN_PART, PARTS, GROUPS = PARTS * PARTS * PARTS };

static inline int part_of(int group, int axis) {
    static const int stride[3] = {1, PARTS, PARTS * PARTS};
    return group / stride[axis] % PARTS;
}

/* Those of the nodes that are in a group. The group that no face holds counts as empty. */
Box bh_held_group(const Mesh *mesh, int group, Box nodes);

void bh_share_among_faces(int group, wide force, wide faces[FACES]);

/* The sum over a part of a dense array. */
wide bh_sum_over(const double *values, Box all, Box part);

/* Adds to the faces what that part has on their nodes, times a factor. */
void bh_sum_held(const Mesh *mesh, const double *values, Box all, Box part, wide factor,
                 wide faces[FACES]);

/* Takes a term on any nodes, in the units of the system's b. Adds it to this rank's unknowns of
 * `target`, and keeps the finest level's sums on held nodes. It uses scratch->nodal. */
void bh_add_to_right_side(bh_solver *solver, const System *system, Vector *target, Box nodes,
                          const double *values);

/* Poisson's element holds no nodes, yet a force at a point or on a segment of the boundary must not
 * move u. The first tells whether it is such a one; the second then hands it to its faces. */
bool bh_boundary_takes(const Mesh *mesh, const double from[3], const double to[3]);
void bh_give_to_boundary(bh_solver *solver, const double from[3], const double to[3], double force);

/* held_rows.c. Adds to the faces this rank's share of their rows of the finest level's matrix with
 * these weights, times a vector. */
void bh_apply_held_rows(bh_solver *solver, const Weights *weights, const Vector *vector,
                        wide faces[FACES]);

/* held_corners.c. Takes out of such sums, for the form's own weights, what a rigidity that varies
 * along an edge moves from one face to the next. */
void bh_correct_held_corners(bh_solver *solver, const Vector *vector, wide faces[FACES]);

/* nodal.c. This rank's share of the integral of a vector of the finest level. */
wide bh_integrate_vector(bh_solver *solver, const Vector *vector);

#endif

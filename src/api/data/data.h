/* What the units that take data share. It is local unless it says otherwise. */
#ifndef BH_API_DATA_DATA_H
#define BH_API_DATA_DATA_H

#include "api/solver.h"
#include "fem/cell_map.h"
#include "fem/integrals.h"

/* A smaller relative error in an integral is not reported. */
#define LEAST_DOUBT 1e-4

static inline BoxList boundary_of(const System *system) {
    return box_shell(system->b.nodes, mesh_unknowns(&system->matrix.mesh, system->b.nodes));
}

/* Collective. Adds the load in the finest system's q to the b of all systems. */
void bh_spread_load(bh_solver *solver);

/* Collective. The whole survey of a field, in the solver's scratch; and its last step, for when all
 * ranks have all textures. */
void bh_take_survey(bh_solver *solver, const Field *field, Survey *survey);
void bh_finish_survey(bh_solver *solver, Survey *survey);

/* Adds a term to a vector on the system's own nodes. *sum grows by all that falls on this rank's
 * nodes, the boundary's included. A nodal term is read from the system's p, with its ghosts. */
bh_status bh_assemble_term(bh_solver *solver, const System *system, Term *term, Vector *vector,
                           wide *sum, bh_error *error);

/* Puts the load of the function in the finest system's p in its q, and returns this rank's share of
 * the force. The host does that where the back end's mass matrix does not serve. */
wide bh_assemble_nodal_load(bh_solver *solver);

/* Adds a function's values to the boundary nodes of x. */
bh_status bh_interpolate_boundary(bh_solver *solver, System *system, bh_function value,
                                  bh_error *error);

/* Then moves the nodes of one face so that they also hold what lies between them. */
bh_status bh_correct_boundary(bh_solver *solver, System *system, Term *term, bh_error *error);

/* Collective. Once there are both boundary values and edge moments, adds to the b of all systems
 * `sign` times the moment that the values' curvature along supported edges would leave. */
void bh_add_settlement(bh_solver *solver, double sign);

/* The integral of a node's basis function along one direction of the mesh. */
static inline double node_weight(const Basis *basis, const Mesh *mesh, int axis, int64_t node) {
    if (axis >= mesh->dim) return 1;
    int k = mesh->degree, stride = mesh_cell_stride(mesh), i = (int)(node % stride);
    wide weight = 0;
    for (int j = 0; j <= k; j++) weight += basis->product[0][i][j];
    bool is_shared =
        !mesh->discontinuous && i == 0 && node > 0 && node < mesh->axis[axis].cells * k;
    const Axis *along = &mesh->axis[axis];
    if (!along->lines) return (double)weight * (1 + is_shared) * mesh_spacing(mesh, axis);
    int64_t cell = min64(node / stride, along->cells - 1);
    return (double)(weight *
                    (axis_width(along, cell) + (is_shared ? axis_width(along, cell - 1) : 0)));
}

#endif

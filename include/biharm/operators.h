/* Part of biharm.h. The discrete system A u = b, for other solvers and for time steps; see
 * docs/coupling.md.
 *
 * Every array holds this rank's block of nodal values, in the user's units and of any magnitude.
 * Not every node is an unknown: held nodes, the last nodes of a periodic direction and nodes inside
 * an opening are not. There, an input may hold anything, and an output gets 0. So all four matrices
 * are symmetric. A value that is not finite at an unknown is refused, and a refused call changes
 * nothing. Input and output may be the same array. */
#ifndef BIHARM_OPERATORS_H
#define BIHARM_OPERATORS_H

/* Collective. y = A x, with the matrix that bh_solve() inverts. Like the next three calls, it
 * leaves the data and the solution as they are. A plate on point supports is refused. */
BH_API bh_status bh_apply_operator(bh_solver *solver, const double *x, double *y, bh_error *error);

/* Collective. y = V x, where V is one symmetric V-cycle from zero: an approximate inverse of A that
 * preconditions CG. It has the options' smoother and precision, and is linear and symmetric up to
 * the rounding in that precision. A plate on point supports is refused. */
BH_API bh_status bh_apply_cycle(bh_solver *solver, const double *x, double *y, bh_error *error);

/* Collective. y = M x, with the mass matrix: the integrals of u v over the plate. */
BH_API bh_status bh_apply_mass(bh_solver *solver, const double *x, double *y, bh_error *error);

/* Collective. y = K x, with the stiffness matrix: the integrals of grad u . grad v. For Poisson's
 * equation, K is A. */
BH_API bh_status bh_apply_stiffness(bh_solver *solver, const double *x, double *y, bh_error *error);

/* Collective. 1 at the unknowns, and 0 at all other nodes. */
BH_API bh_status bh_mark_unknowns(bh_solver *solver, double *marks, bh_error *error);

/* Collective. The b of the present data, boundary values included. A plate on point supports is
 * refused. */
BH_API bh_status bh_get_right_hand_side(bh_solver *solver, double *b, bh_error *error);

/* Collective. Adds to b itself: a force on each unknown. bh_add_nodal_load() takes a pressure. */
BH_API bh_status bh_add_nodal_forces(bh_solver *solver, const double *forces, bh_error *error);

/* Collective. Makes these the solution's unknowns, for all calls that read the solution. Held nodes
 * have the present boundary values. bh_get_result() still describes the latest bh_solve(). A plate
 * on point supports is refused. */
BH_API bh_status bh_set_solution(bh_solver *solver, const double *values, bh_error *error);

#endif

/* Part of biharm.h. Reading the solution. */
#ifndef BIHARM_SOLUTION_H
#define BIHARM_SOLUTION_H

/* The moments are those of a 2D plate, and need the options' poisson_ratio. Its shear forces,
 * the divergence of the moments, need a degree of 3 or more. Both use each cell's own rigidity.
 * Between cells they are the mean over those that are not in an opening. */
typedef enum {
    BH_DEFLECTION,
    BH_MOMENT_XX,
    BH_MOMENT_YY,
    BH_MOMENT_XY,
    BH_SHEAR_X,
    BH_SHEAR_Y
} bh_quantity;

/* Local. This rank's nodes. The ranks' blocks tile the mesh, boundary included; some may be empty.
 */
BH_API bh_block bh_get_block(const bh_solver *solver);

/* Local. The coordinate of the node with a global index along one direction. */
BH_API double bh_get_coordinate(const bh_solver *solver, int axis, int64_t node);

/* Local. Copies the solution on a part of this rank's block, or on all of it if part is NULL.
 * Nodes inside an opening have 0. */
BH_API bh_status bh_get_solution(bh_solver *solver, const bh_block *part, double *values,
                                 bh_error *error);

/* Collective. The solution at a point of the box. One inside an opening is refused. */
BH_API bh_status bh_probe(bh_solver *solver, const double point[3], double *value, bh_error *error);

/* The same two for a derivative, of order 0 to 2 per direction. Between cells it is their mean. */
BH_API bh_status bh_get_derivative(bh_solver *solver, const int derivative[3], const bh_block *part,
                                   double *values, bh_error *error);
BH_API bh_status bh_probe_derivative(bh_solver *solver, const int derivative[3],
                                     const double point[3], double *value, bh_error *error);

/* Local. A quantity at nodes, like bh_get_solution(). Inside an opening it is NaN, as a derivative
 * is. */
BH_API bh_status bh_get_quantity(bh_solver *solver, bh_quantity name, const bh_block *part,
                                 double *values, bh_error *error);

/* The caller sets the first two fields. This struct will not grow. */
typedef struct {
    bh_quantity quantity;
    double point[3];
    double value;
    double mesh_error; /* the estimated distance of `value` from the exact solution's */
} bh_reading;

/* Collective. Fills in the readings' values. */
BH_API bh_status bh_probe_readings(bh_solver *solver, int64_t count, bh_reading *readings,
                                   bh_error *error);

/* Collective. Fills in their mesh errors, by comparing the solution with that of a mesh of half as
 * many cells per direction, or on a plate that varies with that of a lower degree. A call costs as
 * much as one or a few iterations, so pass all at once. */
BH_API bh_status bh_estimate_mesh_errors(bh_solver *solver, int64_t count, bh_reading *readings,
                                         bh_error *error);

/* Collective. The quantity's minimum and maximum over the plate, with NaN for their mesh errors. */
BH_API bh_status bh_find_extremes(bh_solver *solver, bh_quantity name, bh_reading extremes[2],
                                  bh_error *error);

/* The forces that carry the plate, positive against the load. This struct will not grow. */
typedef struct {
    double face[3][2]; /* by direction and end; 0 unless the face is clamped or supported */
    double foundation;
} bh_reactions;

/* Collective. The reactions of the latest solution to the present data. With those of the supports
 * they add up to bh_get_total_force(). Faces share the force on a common corner or edge equally. */
BH_API bh_status bh_get_reactions(bh_solver *solver, bh_reactions *reactions, bh_error *error);

/* Local. The force that rounding left unbalanced in the latest such call. Its share of the load is
 * about the solution's relative rounding error. On a plate that varies, the faces and the
 * foundation have taken it in proportion to their reactions. */
BH_API double bh_get_imbalance(const bh_solver *solver);

/* Local. Fills in the latest solution's reaction at each of the options' supports. */
BH_API bh_status bh_get_support_reactions(const bh_solver *solver, double *forces, bh_error *error);

/* Collective. Fills norms[0..order] with the L2 norm and the cell-wise H1 and H2 seminorms of the
 * solution minus `exact`, which is asked for its derivatives up to that order (0 to 2). */
BH_API bh_status bh_measure_error(bh_solver *solver, bh_function exact, int order, double *norms,
                                  bh_error *error);

/* Collective. The root of the sum, over inner and clamped faces, of the penalty times the squared
 * jump in the error's normal derivative. With the H2 seminorm it makes up the energy norm. */
BH_API bh_status bh_measure_jumps(bh_solver *solver, bh_function exact, double *norm,
                                  bh_error *error);

#endif

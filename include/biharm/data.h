/* Part of biharm.h. Loads and boundary data from functions and nodal values. */
#ifndef BIHARM_DATA_H
#define BIHARM_DATA_H

typedef struct {
    double x[3];
    double normal[3];  /* outward, for boundary data; else zero */
    int derivative[3]; /* order wanted per direction; zero but in bh_measure_error() */
} bh_point;

/* The tensor product of count[a] coordinates per direction. In 2D, count[2] is 1. */
typedef struct {
    int64_t count[3];
    const double *x[3];
    double normal[3];
    int derivative[3];
} bh_grid;

/* A function of space: set one of the callbacks. on_grid fills one value per point, x fastest,
 * and is the faster for separable functions. Both run only during the call that they are passed to,
 * and on the caller's thread unless declared thread-safe. As a load or boundary datum it may jump
 * anywhere. It is then sampled finely enough for features wider than 1/1000 of the box (1/100 in
 * 3D), and any rank may be asked for any point. In an opening it may return anything, NaN too. */
typedef struct {
    double (*at_point)(const bh_point *point, void *context);
    void (*on_grid)(const bh_grid *grid, double *values, void *context);
    void *context;
} bh_function;

/* Local. The same function with your word that it is smooth and that the mesh resolves it. It is
 * then evaluated only at the Gauss points or boundary nodes of each rank's cells and their
 * neighbours. `function` must outlive the result. */
BH_API bh_function bh_smooth_function(const bh_function *function);

/* Local. The same function with your word that several threads may call it at once. Loads and error
 * norms then use the rank's threads, on either back end, with the same results. Those threads have
 * 4 MB of stack and must not call MPI. `function` must outlive the result, and may be a smooth one,
 * or the other way round. */
BH_API bh_function bh_thread_safe_function(const bh_function *function);

/* Collective. Sets the load and the boundary data to zero. */
BH_API bh_status bh_clear_data(bh_solver *solver, bh_error *error);

/* Collective. Adds to the load f. A value that is not finite is refused, and the data must then be
 * cleared before the next solve. */
BH_API bh_status bh_add_load(bh_solver *solver, bh_function load, bh_error *error);

/* Collective. Adds to the load the function with these values on this rank's block. */
BH_API bh_status bh_add_nodal_load(bh_solver *solver, const double *values, bh_error *error);

/* Collective. Adds a force at a point of the box. */
BH_API bh_status bh_add_point_load(bh_solver *solver, const double point[3], double force,
                                   bh_error *error);

/* This struct will not grow. */
typedef struct {
    double point[3];
    double force;
} bh_point_load;

/* Collective. Adds many forces, with no more messages than for one. If one of them is refused, the
 * data are as before. */
BH_API bh_status bh_add_point_loads(bh_solver *solver, int64_t count, const bh_point_load *loads,
                                    bh_error *error);

/* Collective. Adds to u on the clamped and supported faces. A node on several faces gets the normal
 * of one of them. */
BH_API bh_status bh_add_boundary_value(bh_solver *solver, bh_function value, bh_error *error);

/* Collective. Adds to the curvature d2u/dn2 on the supported faces. */
BH_API bh_status bh_add_curvature(bh_solver *solver, bh_function curvature, bh_error *error);

/* Collective. Adds to the outward slope du/dn on the clamped faces. */
BH_API bh_status bh_add_slope(bh_solver *solver, bh_function slope, bh_error *error);

/* Collective. Adds a force per length on the free edges, in the direction of the load. */
BH_API bh_status bh_add_edge_force(bh_solver *solver, bh_function force, bh_error *error);

/* Collective. Adds to the bending moment -D (d2u/dn2 + nu d2u/dt2) on the free and supported faces.
 * From the first call until the data are cleared, that is what supported faces prescribe, also
 * where their values curve; a curvature then adds -D times itself to it. */
BH_API bh_status bh_add_edge_moment(bh_solver *solver, bh_function moment, bh_error *error);

typedef enum {
    BH_DATUM_LOAD,
    BH_DATUM_VALUE,
    BH_DATUM_SLOPE,
    BH_DATUM_CURVATURE,
    BH_DATUM_EDGE_FORCE,
    BH_DATUM_EDGE_MOMENT
} bh_datum;

/* Collective. Adds a function as the calls above do, and tells whether the limit on work was
 * hit. *doubt, unless NULL, gets an estimate of the error that this left in the function's
 * integral, relative to that of its magnitude; it is 0 if that is within 1e-4. */
BH_API bh_status bh_add_function(bh_solver *solver, bh_datum datum, bh_function function,
                                 double *doubt, bh_error *error);

/* Collective. Adds the load scale * X(x) * Y(y) * Z(z), far faster than bh_add_load() would.
 * `factors` has a function per direction of the mesh, which must depend on that coordinate only. It
 * may jump, or be declared smooth. One without a callback is 1, and all are if `factors` is NULL.
 * `doubt` is that of bh_add_function(). */
BH_API bh_status bh_add_separable_load(bh_solver *solver, double scale, const bh_function *factors,
                                       double *doubt, bh_error *error);

/* Local. The integral of all loads and edge forces so far, as assembled. */
BH_API double bh_get_total_force(const bh_solver *solver);

#endif

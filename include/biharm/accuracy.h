/* Part of biharm.h. Refining a 2D plate's mesh until readings are accurate; see docs/meshes.md.
 */
#ifndef BIHARM_ACCURACY_H
#define BIHARM_ACCURACY_H

typedef struct {
    size_t struct_size; /* sizeof(bh_goal) */
    double accuracy;    /* relative to the largest deflection, or moment; from 1e-10 to 0.1 */
    /* Deflections and moments. Without any, the goal is the largest deflection. */
    int64_t reading_count;
    bh_reading *readings;
    double most_dofs; /* 0 stands for four million per rank */
    /* Gives each new solver its data. It must return the same status on all ranks. */
    bh_status (*add_data)(bh_solver *solver, void *context, bh_error *error);
    /* Unless NULL, is called on every rank after each solve, with the worst relative error. */
    void (*monitor)(const bh_solver *solver, double reached, void *context);
    void *context;

    /* The call fills these in, and the readings. */
    double reached;     /* the worst relative error, of readings that are not singular */
    int solves;         /* in all */
    double tol;         /* with which *solver was made; its cycle is in double precision */
    bh_lines *lines[2]; /* of its mesh; destroy them */
} bh_goal;

/* Collective. Solves on the options' mesh, and then halves rows and columns of cells until the
 * readings' mesh errors are within the accuracy. The degree must be 3 or more.
 *
 * If something stops that, the status is BH_NOT_CONVERGED and the message says what. *solver then
 * holds the best solution found, as it does with BH_OK. With any other status it is NULL, and so
 * are the lines. */
BH_API bh_status bh_solve_to_accuracy(MPI_Comm comm, const bh_options *options, bh_goal *goal,
                                      bh_solver **solver, bh_error *error);

#endif

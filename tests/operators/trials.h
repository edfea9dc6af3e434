/* Solvers of every kind, each beside an independent model of its matrices. Arrays are on all nodes
 * of the mesh, the same on all ranks, and last as long as their trial. */
#ifndef BH_TESTS_TRIALS_H
#define BH_TESTS_TRIALS_H

#include "common.h"
#include "fixture.h"
#include "varying_reference.h"

typedef struct {
    const char *name;
    int dim, degree;
    int64_t cells[3];
    bh_boundary boundary[2][2];
    double tension, foundation;
    bool varies; /* it has six cells each way, with graded lines, a jump and an opening */
    bool on_gpu_too;
    bh_equation equation;
    bh_smoother smoother;
} Kind;

typedef struct {
    const Kind *kind;
    bh_solver *solver;
    Case memory;
    Plate plate;
    int64_t nodes;
    double *marks; /* 1 at the unknowns */
    double *on_device;
} Trial;

typedef bh_status Matrix(bh_solver *solver, const double *x, double *y, bh_error *error);

/* On the CPU, and for some kinds on the emulated GPU with arrays in its memory. On several ranks
 * that is a long test. */
void for_every_kind(bh_precision precision, void (*check)(Trial *trial));

double *zeros(Trial *trial);
double *noise(Trial *trial); /* zero but at the unknowns */

/* This rank's block of an array, in the back end's memory, and the way back. */
double *block_of(Trial *trial, const double *all);
double *joined(Trial *trial, const double *block);

double *product(Trial *trial, Matrix *matrix, const double *x);

/* models.c. The first fills in the trial's plate, nodes and marks. */
void make_model(Trial *trial, const bh_options *options);
double *model_product(Trial *trial, Matrix *matrix, const double *x);

double dot(const Trial *trial, const double *x, const double *y);

/* In the Euclidean norm, relative to `expected`. */
void assert_near(const Trial *trial, const double *actual, const double *expected, double bound);

#endif

/* The product with the matrix of a plate that varies, term by term as docs/varying-method.md states
 * its form. Like reference.h, it shares no code with the solver. */
#ifndef BH_TESTS_VARYING_REFERENCE_H
#define BH_TESTS_VARYING_REFERENCE_H

#include "reference.h"

/* The mesh has its lines. The coefficients are per cell, x fastest, and multiply the form's. */
typedef struct {
    Mesh mesh;
    Form form;
    double *rigidity, *foundation;
} Plate;

/* y = A x on all nodes. The last node of a periodic direction is neither read nor written. */
void plate_apply(const Plate *plate, const double *x, double *y);

#endif

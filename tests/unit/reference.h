/* The matrix, assembled the way a textbook does: by integrals over cells and faces of its own
 * polynomials. It shares no code and no factorization with the solver. */
#ifndef BH_TESTS_REFERENCE_H
#define BH_TESTS_REFERENCE_H

#include "fem/form.h"

/* The 1D matrices are those of mass, stiffness and interior penalty, and two of free ends. */
enum { OF_TRIAL_SLOPE = 3, OF_TEST_SLOPE, FACTORS };

/* Over all nodes of a small mesh, x fastest. */
typedef struct {
    Mesh mesh;
    int nodes[3], size;
    double *entry[3][FACTORS]; /* per direction */
    Form form;
} Reference;

Reference reference_make(const Mesh *mesh, const Form *form);
void reference_free(Reference *reference);

double reference_entry(const Reference *reference, int row, int column);

/* y = A x on all nodes. */
void reference_apply(const Reference *reference, const double *x, double *y);

/* Of the functions of a cell [-1, 1]: a derivative at a point, and the integral of a product. */
long double reference_trace(int degree, int node, int derivative, long double x);
long double reference_integral(int degree, const int node[2], const int derivative[2]);

/* The value at x of the function of a node, along one direction. */
double reference_function(const Mesh *mesh, int axis, int node, double x);
double reference_coordinate(const Mesh *mesh, int axis, int node);

#endif

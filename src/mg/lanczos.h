/* CG's coefficients form the Lanczos matrix T of V A, whose least eigenvalue tends to that of V A
 * from above. This follows the norm of T's inverse with a few numbers, as in G. Meurant and
 * P. Tichy, Approximating the extreme Ritz values and upper bounds for the A-norm of the error in
 * CG, Numer. Algorithms 82 (2019). */
#ifndef BH_MG_LANCZOS_H
#define BH_MG_LANCZOS_H

/* Each step finds the larger eigenvalue of the matrix [norm, coupling; coupling, newest]. */
typedef struct {
    double norm, coupling, newest;
    double old_share, new_share; /* its eigenvector */
    double step;
} Lanczos;

/* Takes the step x += step * p, with p = z + beta * p, and returns the norm. A beta that is not
 * positive starts a new matrix. */
double bh_extend_lanczos(Lanczos *t, double beta, double step);

#endif

/* The bilinear form, and its split into 1D factors on cells of unit length. */
#ifndef BH_FEM_FORM_H
#define BH_FEM_FORM_H

#include "fem/basis.h"

/* rigidity * bilaplacian - sum of tension * second derivative + foundation */
typedef struct {
    double rigidity, tension[3], foundation;
    double penalty, boundary_penalty; /* multiples of k(k+1)/h */
    double poisson_ratio;             /* which acts only on free edges */
    const struct Parts *parts;        /* of a plate that varies, once it is sampled; see parts.h */
} Form;

static inline double form_greatest_tension(const Form *form) {
    double greatest = 0;
    FOR_AXES (a) greatest = form->tension[a] > greatest ? form->tension[a] : greatest;
    return greatest;
}

/* With M, L and B the mass, stiffness and interior penalty matrices of unit cells, each direction
 * has the factors
 *     mass = M,   twist = twist * L,   bend = bending * B + tension * L,
 * and the matrix is `scale` times
 *     sum of bend x mass x mass  +  sum of twist x twist x mass  +  foundation * mass x mass x
 * mass. Kernels leave `scale` out. Their largest weight is then 1, whatever the user's units.
 *
 * Free edges add to that. With G = (value)(outward slope)^T at a direction's free ends, S = G + G^T
 * and m half of Poisson's ratio, they add the two twist weights times
 *     m (G x G^T + G^T x G - S x L - L x S). */
typedef struct {
    wide bending, tension, twist, foundation;
} AxisWeights;

typedef struct {
    AxisWeights axis[3];
    wide scale;
} Weights;

static inline bool has_edge_terms(const Form *form, const Mesh *mesh, int axis) {
    return form->poisson_ratio != 0 &&
           (mesh->axis[axis].end[0] == END_FREE || mesh->axis[axis].end[1] == END_FREE);
}

/* The face terms are penalty * [u'][v'] - share * (sum of u'' on both sides) * [v'] - transpose. */
typedef struct {
    wide penalty, share;
} FaceWeights;

Weights bh_form_weights(const Form *form, const Mesh *mesh);

/* Estimates of the smallest and of a typical eigenvalue of the matrix without its scale. */
typedef struct {
    double lowest, typical;
} Spectrum;

Spectrum bh_form_spectrum(const Form *form, const Mesh *mesh);

/* How the plate could move without any energy, as words for the user; NULL if it cannot. */
const char *bh_rigid_motion(const Form *form, const Mesh *mesh);

/* Where only a foundation or tension holds the plate: about how much more it can move as a whole
 * than it bends. Otherwise 1. */
double bh_rigid_dominance(const Form *form, const Mesh *mesh);

/* `face` counts from 0 to the number of cells. */
FaceWeights bh_face_weights(const Form *form, const Mesh *mesh, int axis, int64_t face);

#endif

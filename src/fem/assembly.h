/* The matrix of a plate that varies, assembled on a few nodes for exact solvers.
 *
 * It is the form of docs/varying-method.md, with the Weights of fem/form.h. Widths are relative to
 * the mean, and D, a and the rigidities F of faces and V of vertices are those of fem/cell_map.h.
 * With the 1D matrices of a unit cell, M, L and B, and G_e = (value)(outward slope)^T at its end e,
 * a cell of widths p and q adds bending_x D q/p^3 B x M  +  tension_x q/p L x M,  the same along y,
 * and foundation a p q M x M, and twist_x twist_y / (p q) times D L x L  -  m (D - F_e) (G_e +
 * G_e^T) x L  for its faces across x, the same for those across y,
 *     +  m (D - F_e - F_f + V) (G_e x G_f^T + G_e^T x G_f)  for its corners,
 * where m is half of Poisson's ratio. A face across x, between cells whose widths add up to s, adds
 *     bending_x q F/s (P J J^T - J H^T - H J^T) x M.
 * J is the sum of their outward slopes over their widths, H that of their curvatures over their
 * widths, and P is bh_face_weights()'s penalty over its share. A face without a share adds nothing.
 * Where D is constant and the lines are even, that is the matrix of fem/form.h. */
#ifndef BH_FEM_ASSEMBLY_H
#define BH_FEM_ASSEMBLY_H

#include "fem/cell_map.h"

/* Fills the dense matrix of a box of nodes, with x fastest. The rows and columns of nodes that an
 * end holds, or that only missing cells touch, are zero. The box may reach beyond the mesh, but
 * must not hold two images of one node. The map must cover the nodes' cells, and two more on each
 * side. */
void bh_assemble_nodes(const Basis *basis, const Form *form, const Weights *weights,
                       const Mesh *mesh, Box nodes, double *matrix);

/* The inverse of that matrix, in which the zero rows stay zero. Returns false if the rest is not
 * positive definite. */
bool bh_invert_nodes(const Basis *basis, const Form *form, const Weights *weights, const Mesh *mesh,
                     Box nodes, double *inverse);

enum { SPAN = 2 * MAX_DEGREE + 1 };

/* A 1D matrix on the nodes from `first` on. */
typedef struct {
    int64_t first;
    int count;
    double entry[SPAN][SPAN];
} Factor;

typedef struct {
    void (*visit)(void *context, const Factor *const along[2]);
    void *context;
} TermVisitor;

/* Hands over the products that a cell and its lower faces add to the matrix, held rows included. */
void bh_visit_terms(const Basis *basis, const Form *form, const Weights *weights, const Mesh *mesh,
                    const int64_t cell[2], TermVisitor visitor);

#endif

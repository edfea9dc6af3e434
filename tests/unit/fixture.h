/* Runs a check on every back end, degree, dimension and precision. */
#ifndef BH_TESTS_FIXTURE_H
#define BH_TESTS_FIXTURE_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "backend/operators.h"

/* The devices that the test program is about; each program links one such list. Returns NULL past
 * the last. */
Device *open_test_device(int index);

typedef struct {
    int dim, degree;
    Real real;
    Basis basis;
    Device *device;
    const Backend *backend;
    Store store;
    uint64_t seed; /* so that the data do not depend on what else a machine runs */
} Case;

/* BIHARM_TEST_DEGREES, such as "2,5", limits the degrees. */
void for_every_case(void (*check)(Case *c));

/* Every term, and no two numbers alike. */
extern const Form general_form;

Mesh case_mesh(const Case *c, int x, int y, int z);

/* Gives x one of the pairs of ends, and the other directions others. Number 10 is free all round.
 */
enum { END_PAIRS = 16 };
Mesh with_ends(Mesh mesh, int pair);

double random_share(Case *c); /* in [0, 1) */

/* Seeded values in [-1, 1] that single precision holds exactly, on all nodes of a mesh. Freed with
 * the case. */
double *random_values(Case *c, const Mesh *mesh, bool zero_on_boundary);

/* Between arrays on all nodes of a mesh and vectors with ghosts. */
Vector to_device(Case *c, const Mesh *mesh, const double *values, Real real);
double *to_host(Case *c, const Mesh *mesh, const Vector *vector);

double largest_value(const Mesh *mesh, const double *values);

/* Within `roundings` units of round-off of the largest expected value. */
void assert_close(const Case *c, const Mesh *mesh, const double *actual, const double *expected,
                  double roundings);

#define FOR_NODES(box, mesh, at, index)                                                            \
    for (int64_t at[3] = {0, 0, (box).lo[2]}, index = 0; at[2] < (box).hi[2]; at[2]++)             \
        for (at[1] = (box).lo[1]; at[1] < (box).hi[1]; at[1]++)                                    \
            for (at[0] = (box).lo[0]; index = node_index(mesh, at), at[0] < (box).hi[0]; at[0]++)

static inline int64_t node_index(const Mesh *mesh, const int64_t at[3]) {
    int64_t stride = mesh_cell_stride(mesh), shared = mesh_shared_nodes(mesh);
    return (at[2] * (mesh->axis[1].cells * stride + shared) + at[1]) *
               (mesh->axis[0].cells * stride + shared) +
           at[0];
}

#endif

/* Runs the operator and one smoothing step of every case and equation in the middle of a mesh, each
 * in an NVTX range that names the case and its DoFs, for the emulator to count. An argument picks
 * one degree. */
#include <stdio.h>
#include <stdlib.h>

#include "fixture.h"

static int only_degree;

static void enter(Case *c, const Mesh *mesh, const char *kernel, Box cells) {
    static double seconds;
    char name[64];
    int64_t dofs = box_volume(mesh_owned_nodes(mesh, cells));
    snprintf(name, sizeof name, "%s %s %d %d %d", mesh->discontinuous ? "poisson" : "biharmonic",
             kernel, c->dim, c->real, (int)dofs);
    c->backend->account(c->device, NULL, 0, NULL);
    c->backend->account(c->device, &seconds, c->degree, name);
}

static Mesh mesh_around(const Case *c, bool poisson, int64_t end_x, int64_t end_y) {
    int x = (int)end_x + 2, y = (int)end_y + 2;
    if (!poisson) return case_mesh(c, x, y, 8);
    Mesh mesh =
        box_mesh(c->dim, c->degree, (int64_t[]){x, y, 8}, (double[]){x, y, 8}, (double[3]){0});
    mesh.discontinuous = true;
    return mesh;
}

static void run_equation(Case *c, bool poisson) {
    const Form laplacian = {.tension = {1, 1, 1}, .penalty = 1, .boundary_penalty = 2};
    const Form *form = poisson ? &laplacian : &general_form;
    int stride = c->degree + poisson, flat = c->dim == 2;
    int tile = poisson ? 128 / stride - 2 : 127 / stride - 3; /* the operator's, in cells along x */
    Box cells = {{2, 2, flat ? 0 : 2},
                 {2 + 2 * tile, 2 + (flat ? 4 : 1) * (32 / stride), flat ? 1 : 6}};
    Box patches = {{2, 2, flat ? 0 : 2}, {flat ? 46 : 18, flat ? 34 : 6, flat ? 1 : 6}};
    Mesh mesh = mesh_around(c, poisson, max64(cells.hi[0], patches.hi[0]),
                            max64(cells.hi[1], patches.hi[1]));
    Weights weights = bh_form_weights(form, &mesh);
    Operator matrix = bh_make_operator(&c->store, &c->basis, form, &mesh, &weights, c->real);
    assert_true(bh_add_patch_tables(&c->store, &c->basis, form, &weights, mesh_nodes(&mesh),
                                    &(LocalSolvers){.kind = BH_LOCAL_FDM_CORRECTED}, &matrix));
    Box nodes = mesh_nodes(&mesh);
    Vector x = bh_store_vector(&c->store, c->real, nodes),
           b = bh_store_vector(&c->store, c->real, nodes);
    c->backend->reserve(c->device, 16 * box_volume(nodes));

    enter(c, &mesh, "operator", cells);
    BoxList list = box_list(cells);
    c->backend->apply(c->device, &matrix, &list, &x, NULL, &b);
    enter(c, &mesh, "smoother", patches);
    Smoothing job = {.matrix = &matrix, .x = &x, .b = &b, .patches = box_list(patches), .omega = 1};
    for (; job.colour < colour_count(c->dim); job.colour++) c->backend->smooth(c->device, &job);
    c->backend->account(c->device, NULL, 0, NULL);
}

static void run_case(Case *c) {
    if (only_degree && c->degree != only_degree) return;
    run_equation(c, false);
    run_equation(c, true);
}

int main(int argc, char **argv) {
    only_degree = argc > 1 ? (int)strtol(argv[1], NULL, 10) : 0;
    for_every_case(run_case);
    return 0;
}

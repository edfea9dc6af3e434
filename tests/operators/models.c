/* The matrices of a trial, by the independent assemblies of tests/unit. */
#include "poisson_reference.h"
#include "trials.h"

static double *numbers(Trial *trial, int64_t count) {
    return bh_store_host(&trial->memory.store, count + 1, sizeof(double));
}

double *zeros(Trial *trial) {
    return numbers(trial, trial->nodes);
}

void make_model(Trial *trial, const bh_options *options) {
    Plate *plate = &trial->plate;
    Mesh *mesh = &plate->mesh;
    *mesh = box_mesh(options->dim, options->degree, options->cells, options->size, options->origin);
    mesh->discontinuous = options->equation == BH_EQUATION_POISSON;
    plate->form = (Form){options->rigidity,
                         {options->tension, options->tension, options->tension},
                         options->foundation,
                         1,
                         2,
                         options->dim == 2 ? 0.3 : 0};
    for (int a = 0; a < 2; a++) {
        Axis *axis = &mesh->axis[a];
        double *lines = numbers(trial, axis->cells);
        for (int n = 0; n <= axis->cells; n++)
            lines[n] = options->size[a] * n / (double)axis->cells;
        axis->lines = options->breaks[a] ? options->breaks[a] : lines;
        for (int end = 0; end < 2; end++) axis->end[end] = (End)options->boundary[a][end];
    }
    trial->nodes = box_volume(mesh_nodes(mesh));
    trial->marks = zeros(trial);
    plate->rigidity = numbers(trial, box_volume(mesh_cells(mesh)));
    plate->foundation = numbers(trial, box_volume(mesh_cells(mesh)));
    for (int64_t n = 0, across = mesh->axis[0].cells; n < across * mesh->axis[1].cells; n++) {
        int64_t x = n % across, y = n / across;
        if (trial->kind->varies && x >= 4 && y >= 2 && y < 4) continue;
        plate->rigidity[n] = trial->kind->varies && x >= 3 ? 3 : 1;
        plate->foundation[n] = 1;
        Box cells = {{x, y, 0}, {x + 1, y + 1, mesh->axis[2].cells}};
        Box nodes = mesh_originals(mesh, mesh_unknowns(mesh, mesh_closure(mesh, cells)));
        FOR_NODES (nodes, mesh, at, i) trial->marks[i] = 1;
    }
}

static void add_discontinuous_mass(const Mesh *mesh, const double *x, double *y) {
    int n = mesh->degree + 1;
    Box all = mesh_nodes(mesh);
    FOR_NODES (all, mesh, row, i) {
        Box own = {0};
        FOR_AXES (a) own.lo[a] = row[a] / n, own.hi[a] = own.lo[a] + 1;
        own = mesh_closure(mesh, own);
        FOR_NODES (own, mesh, column, j) {
            long double term = x[j];
            for (int a = 0; a < 3 && a < mesh->dim; a++)
                term *= mesh_spacing(mesh, a) / 2 *
                        reference_integral(n - 1, (int[]){(int)(row[a] % n), (int)(column[a] % n)},
                                           (int[2]){0});
            y[i] += (double)term;
        }
    }
}

double *model_product(Trial *trial, Matrix *matrix, const double *x) {
    Plate plate = trial->plate;
    if (plate.mesh.discontinuous && matrix != bh_apply_mass)
        return poisson_product(&trial->memory, &plate.mesh, &plate.form, x);
    /* A rigidity of 0 would mean an opening. */
    if (matrix == bh_apply_mass) plate.form = (Form){1e-100, .foundation = 1};
    if (matrix == bh_apply_stiffness) plate.form = (Form){1e-100, {1, 1, 1}};
    double *y = zeros(trial);
    if (plate.mesh.discontinuous) {
        add_discontinuous_mass(&plate.mesh, x, y);
    } else if (plate.mesh.dim == 2) {
        plate_apply(&plate, x, y);
    } else {
        Reference reference = reference_make(&plate.mesh, &plate.form);
        reference_apply(&reference, x, y);
        reference_free(&reference);
    }
    for (int64_t i = 0; i < trial->nodes; i++) y[i] *= trial->marks[i];
    return y;
}

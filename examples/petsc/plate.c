/* PETSc solves the clamped plate, with biharm's operator as a MATSHELL and its cycle as a PCSHELL.
 *
 *     mpicc plate.c -o plate $(pkg-config --cflags --libs biharm PETSc)
 *     mpirun -n 2 ./plate -cells 64 -ksp_monitor
 *
 * A Vec's local part is the rank's block of nodes, as it is. Both libraries need the same MPI. */
#include <biharm.h>
#include <petscksp.h>

#if defined(PETSC_USE_COMPLEX) || !defined(PETSC_USE_REAL_DOUBLE)
#error "biharm needs a PETSc whose scalars are real doubles"
#endif

/* Calls biharm, and turns a failure into one of PETSc's. All ranks get the same status. */
#define BiharmCall(function, ...)                                                                  \
    do {                                                                                           \
        bh_error error;                                                                            \
        bh_status status = function(__VA_ARGS__, &error);                                          \
        PetscCheck(status == BH_OK, PETSC_COMM_WORLD, PETSC_ERR_LIB, "%s", error.message);         \
    } while (0)

typedef bh_status Product(bh_solver *solver, const double *x, double *y, bh_error *error);

static PetscErrorCode apply(Product *product, bh_solver *solver, Vec x, Vec y) {
    const PetscScalar *in;
    PetscScalar *out;
    PetscFunctionBeginUser;
    PetscCall(VecGetArrayRead(x, &in));
    PetscCall(VecGetArrayWrite(y, &out));
    BiharmCall(product, solver, in, out);
    PetscCall(VecRestoreArrayWrite(y, &out));
    PetscCall(VecRestoreArrayRead(x, &in));
    PetscFunctionReturn(0);
}

static PetscErrorCode multiply(Mat matrix, Vec x, Vec y) {
    bh_solver *solver;
    PetscFunctionBeginUser;
    PetscCall(MatShellGetContext(matrix, &solver));
    PetscCall(apply(bh_apply_operator, solver, x, y));
    PetscFunctionReturn(0);
}

static PetscErrorCode precondition(PC pc, Vec x, Vec y) {
    bh_solver *solver;
    PetscFunctionBeginUser;
    PetscCall(PCShellGetContext(pc, &solver));
    PetscCall(apply(bh_apply_cycle, solver, x, y));
    PetscFunctionReturn(0);
}

static PetscErrorCode make_matrix(bh_solver *solver, Mat *matrix) {
    const bh_block block = bh_get_block(solver);
    PetscInt rows;
    PetscFunctionBeginUser;
    PetscCall(PetscIntCast(block.count[0] * block.count[1] * block.count[2], &rows));
    PetscCall(MatCreateShell(PETSC_COMM_WORLD, rows, rows, PETSC_DETERMINE, PETSC_DETERMINE, solver,
                             matrix));
    PetscCall(MatShellSetOperation(*matrix, MATOP_MULT, (void (*)(void))multiply));
    PetscCall(MatSetOption(*matrix, MAT_SYMMETRIC, PETSC_TRUE));
    PetscFunctionReturn(0);
}

/* CG measures the preconditioned residual, which is close to the error itself. */
static PetscErrorCode make_ksp(bh_solver *solver, Mat matrix, KSP *ksp) {
    PC pc;
    PetscFunctionBeginUser;
    PetscCall(KSPCreate(PETSC_COMM_WORLD, ksp));
    PetscCall(KSPSetOperators(*ksp, matrix, matrix));
    PetscCall(KSPSetType(*ksp, KSPCG));
    PetscCall(KSPSetTolerances(*ksp, 1e-10, PETSC_DEFAULT, PETSC_DEFAULT, 100));
    PetscCall(KSPSetErrorIfNotConverged(*ksp, PETSC_TRUE));
    PetscCall(KSPGetPC(*ksp, &pc));
    PetscCall(PCSetType(pc, PCSHELL));
    PetscCall(PCShellSetName(pc, "biharm's V-cycle"));
    PetscCall(PCShellSetContext(pc, solver));
    PetscCall(PCShellSetApply(pc, precondition));
    PetscCall(KSPSetFromOptions(*ksp));
    PetscFunctionReturn(0);
}

/* Takes the solver's data, and leaves PETSc's solution in the solver. */
static PetscErrorCode solve(bh_solver *solver, PetscInt *iterations) {
    Mat matrix;
    KSP ksp;
    Vec u, b;
    PetscScalar *forces;
    const PetscScalar *deflections;
    PetscFunctionBeginUser;
    PetscCall(make_matrix(solver, &matrix));
    PetscCall(make_ksp(solver, matrix, &ksp));
    PetscCall(MatCreateVecs(matrix, &u, &b));

    PetscCall(VecGetArrayWrite(b, &forces));
    BiharmCall(bh_get_right_hand_side, solver, forces);
    PetscCall(VecRestoreArrayWrite(b, &forces));

    PetscCall(KSPSolve(ksp, b, u));
    PetscCall(KSPGetIterationNumber(ksp, iterations));

    PetscCall(VecGetArrayRead(u, &deflections));
    BiharmCall(bh_set_solution, solver, deflections);
    PetscCall(VecRestoreArrayRead(u, &deflections));

    PetscCall(VecDestroy(&u));
    PetscCall(VecDestroy(&b));
    PetscCall(KSPDestroy(&ksp));
    PetscCall(MatDestroy(&matrix));
    PetscFunctionReturn(0);
}

int main(int argc, char **argv) {
    PetscInt cells = 32, iterations;
    PetscCall(PetscInitialize(&argc, &argv, NULL, "Solves the clamped plate. Option: -cells N\n"));
    PetscCall(PetscOptionsGetInt(NULL, NULL, "-cells", &cells, NULL));

    bh_options options;
    bh_options_default(&options);
    options.cells[0] = options.cells[1] = cells;
    options.degree = 5;
    options.threads = 1; /* as PETSc has, per rank */
    bh_solver *solver;
    BiharmCall(bh_create, PETSC_COMM_WORLD, &options, &solver);
    BiharmCall(bh_add_separable_load, solver, 1, NULL, NULL);

    double centre;
    PetscCall(solve(solver, &iterations));
    BiharmCall(bh_probe, solver, ((double[]){0.5, 0.5, 0}), &centre);
    PetscCall(PetscPrintf(PETSC_COMM_WORLD, "%" PetscInt_FMT " iterations, centre %.10e\n",
                          iterations, centre));
    bh_destroy(solver);
    PetscCall(PetscFinalize());
    return 0;
}

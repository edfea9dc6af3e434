#include "api/entry.h"

#include <string.h>

#include "api/solver.h"

bh_status bh_check_pointer(const void *pointer, const char *name, bh_error *error) {
    return pointer ? BH_OK : BH_FAIL(error, BH_BAD_INPUT, "the %s is NULL; pass one", name);
}

bh_status bh_check_solver(const bh_solver *solver, bh_error *error) {
    if (solver) return BH_OK;
    return BH_FAIL(error, BH_BAD_INPUT, "the solver is NULL; call bh_create first");
}

bh_status bh_check_collective(const bh_solver *solver, bh_error *error) {
    BH_TRY(bh_check_solver(solver, error));
    if (bh_mpi_is_running()) return BH_OK;
    return BH_FAIL(error, BH_BAD_INPUT, "MPI has ended; make this call before MPI_Finalize");
}

/* The step of SplitMix64, in which each bit affects all others. */
static uint64_t scrambled(uint64_t bits) {
    bits += 0x9e3779b97f4a7c15U;
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111ebU;
    return bits ^ bits >> 31;
}

void bh_digest(Arguments *arguments, const double *numbers, int64_t count) {
    for (int64_t n = 0; n < count; n++) {
        uint64_t bits = 0; /* for zeros of either sign */
        if (numbers[n] != 0) memcpy(&bits, numbers + n, sizeof bits);
        arguments->digest = scrambled(arguments->digest ^ bits);
    }
}

bh_status bh_agree_on_arguments(bh_solver *solver, Arguments *arguments, const char *what,
                                bh_error *error) {
    double digest = (double)(arguments->digest >> 11); /* as much as a double holds */
    double largest[] = {arguments->status != BH_OK, digest, -digest};
    bh_team_max(&solver->team, largest, 3);
    if (largest[0] > 0) return bh_conclude(solver, arguments->status, &arguments->cause, error);
    if (largest[1] == -largest[2]) return BH_OK;
    return BH_FAIL(error, BH_BAD_INPUT, "the ranks pass different %s; pass the same on all ranks",
                   what);
}

/* How public calls begin. */
#ifndef BH_API_ENTRY_H
#define BH_API_ENTRY_H

#include <fenv.h>

#include "biharm.h"

/* Suspends the thread's floating-point traps until the block is left, and then restores its flags
 * too. The library relies on infinities and NaNs, and compilers evaluate
 * branches that are not taken. */
#define BH_HOLD_TRAPS                                                                              \
    fenv_t callers_environment __attribute__((cleanup(fesetenv)));                                 \
    (void)feholdexcept(&callers_environment)

/* Local. `name` completes "the ... is NULL". */
bh_status bh_check_pointer(const void *pointer, const char *name, bh_error *error);

/* Local. The first is for local calls. The second also wants MPI to be running. */
bh_status bh_check_solver(const bh_solver *solver, bh_error *error);
bh_status bh_check_collective(const bh_solver *solver, bh_error *error);

/* What one rank makes of a collective call's arguments. Start with {0}. */
typedef struct {
    bh_status status;
    bh_error cause;
    uint64_t digest; /* of the numbers that must be the same on all ranks */
} Arguments;

void bh_digest(Arguments *arguments, const double *numbers, int64_t count);

static inline void digest_number(Arguments *arguments, double number) {
    bh_digest(arguments, &number, 1);
}

/* Collective, and one reduction if all is well. Fails on all ranks if one has refused its
 * arguments, or if the digests differ. `what` completes "the ranks pass different ...". */
bh_status bh_agree_on_arguments(bh_solver *solver, Arguments *arguments, const char *what,
                                bh_error *error);

#endif

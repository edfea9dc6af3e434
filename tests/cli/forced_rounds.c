/* Linked into biharm-rounds in place of the estimate. BIHARM_ROUNDS has the colours per exchange of
 * the levels, from the finest on, as in "1,4,2". The last holds for all further ones. */
#include <stdlib.h>

#include "mg/rounds.h"

// NOLINTNEXTLINE(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,readability-identifier-naming)
int __wrap_bh_cheapest_round(const Hierarchy *hierarchy, int level, Costs costs, Real real);

// NOLINTNEXTLINE(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,readability-identifier-naming)
int __wrap_bh_cheapest_round(const Hierarchy *hierarchy, int level, Costs costs, Real real) {
    (void)costs, (void)real;
    char *rest = getenv("BIHARM_ROUNDS");
    long colours = rest ? strtol(rest, &rest, 10) : 1;
    for (int l = 0; rest && *rest == ',' && l < level; l++) colours = strtol(rest + 1, &rest, 10);
    return (int)min64(colours, colour_count(hierarchy->level->mesh.dim));
}

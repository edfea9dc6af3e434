/* A round is a run of colours that share one exchange. In a round of several, a rank repeats those
 * of its neighbours' patches on which its own depend, and keeps deeper ghosts for them. */
#ifndef BH_MG_ROUNDS_H
#define BH_MG_ROUNDS_H

#include "backend/traits.h"
#include "mg/cycle.h"
#include "partition/traffic.h"

/* The colour that a step takes at this turn. */
int bh_colour_at(int dim, const Smoother *smoother, int turn);

/* How far along a direction the patches of a turn depend on those of the turn before. */
int bh_colour_distance(int dim, const Smoother *smoother, int turn, int axis);

/* The patches that a rank with these cells goes through at this turn, for those of its colour. */
Box bh_patches_at(const LevelPlan *plan, Box cells, const Smoother *smoother, int turn);

/* Sets the colours in a round, a power of two, and the ghosts that they need in any order. */
void bh_set_rounds(LevelPlan *plan, int colours);

/* round_costs.c: the colours in a round with which a multiplicative step should be fastest. */
int bh_cheapest_round(const Hierarchy *hierarchy, int level, Costs costs, Real real);

#endif

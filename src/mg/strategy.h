/* Settles what the options leave open: the start and the cycle. Only the global problem counts,
 * never the ranks, so a solver and its plan agree. docs/method.md gives the reasons. */
#ifndef BH_MG_STRATEGY_H
#define BH_MG_STRATEGY_H

#include "fem/form.h"
#include "mg/cycle.h"

typedef struct {
    bh_start start; /* never auto */
    Cycle cycle;
} Strategy;

/* Values and slopes on the boundary are rough data: they load only the cells along it. They can
 * turn a start from zero into a coarse one, but not the reverse. */
Strategy bh_choose_strategy(const bh_options *options, const Mesh *mesh, const Form *form,
                            bool rough_data);

/* Whether single precision is too coarse for a plate that varies, whose map is made. */
bool bh_needs_double_cycle(const Mesh *mesh, const Form *form);

#endif

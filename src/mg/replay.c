/* Starts a cycle. */
#include "mg/multigrid.h"

void bh_shaped_cycle(Multigrid *mg, Level *level, Shape shape) {
    mg->cycles += level->index == 0;
    bh_issue_cycle(mg, level, shape);
}

void bh_vcycle(Multigrid *mg, Level *level) {
    bh_shaped_cycle(mg, level, mg->cycle.shape);
}

/* Between a system and the next coarser one, in double precision. */
#include "mg/system.h"

/* The load travels in p, which has room for ghosts. */
void bh_restrict_load(System *fine, const Vector *load) {
    Multigrid *mg = fine->mg;
    System *coarse = fine + 1;
    bool gathered = coarse->level->plan->gathered;
    mg->backend->zero(mg->device, &fine->p);
    bh_system_combine(fine, 1, load, 0, &fine->p);
    bh_exchange(mg, fine->level, BH_OP_HALO, &coarse->finer_halo, &fine->p, &fine->p);
    mg->backend->restrict_to(mg->device, &coarse->transfer, coarse->level->inherited_unknowns,
                             (double)(fine->level->scale / coarse->level->scale), &fine->p,
                             gathered ? &coarse->staged : &coarse->q);
    mg->backend->zero(mg->device, &fine->p);
    if (!gathered) return;
    bh_exchange(mg, fine->level, BH_OP_GATHER, &coarse->gather, &coarse->staged, &coarse->p);
    bh_system_combine(coarse, 1, &coarse->p, 0, &coarse->q);
    mg->backend->zero(mg->device, &coarse->p);
}

void bh_share_load(System *systems) {
    for (System *fine = systems; fine->level->index + 1 < fine->mg->levels; fine++) {
        bh_restrict_load(fine, &fine->q);
        bh_system_combine(fine + 1, 1, &fine[1].q, 1, &fine[1].b);
    }
}

void bh_add_coarser_solution(System *fine) {
    Multigrid *mg = fine->mg;
    System *coarse = fine + 1;
    bool gathered = coarse->level->plan->gathered;
    if (gathered)
        bh_exchange(mg, fine->level, BH_OP_GATHER, &coarse->scatter, &coarse->x, &coarse->staged);
    else
        bh_system_update_ghosts(coarse, &coarse->x);
    bh_prolongate(mg, fine->level, &fine->matrix, &coarse->transfer, fine->level->unknowns,
                  gathered ? &coarse->staged : &coarse->x, &fine->x);
}

/* The exchanges of a level. The solver and its plan both take them from here. */
#ifndef BH_PARTITION_TRAFFIC_H
#define BH_PARTITION_TRAFFIC_H

#include "partition/hierarchy.h"
#include "partition/messages.h"

static inline Traffic halo_traffic(const LevelPlan *plan, Reach reach, int colour) {
    return (Traffic){&plan->mesh, &plan->partition, &plan->partition, reach, .colour = colour};
}

/* After a colour, or with OWNED_NODES after all of x has changed. */
static inline Traffic solution_traffic(const LevelPlan *plan, int colour) {
    return halo_traffic(plan, stencil_reach(), colour);
}

/* All the ghosts that the smoother keeps. */
static inline Traffic ghost_traffic(const LevelPlan *plan) {
    return halo_traffic(plan, plan->reach, OWNED_NODES);
}

/* The colours of one group change disjoint nodes, so the patches' owners can send them. After more
 * colours, the nodes' owners send all. */
static inline bool sends_patches(const LevelPlan *plan) {
    return plan->round_colours <= 2;
}

/* After the round that holds this colour of a zone. */
static inline Traffic round_traffic(const LevelPlan *plan, int zone, int colour) {
    Traffic traffic = halo_traffic(plan, plan->reach, sends_patches(plan) ? colour : OWNED_NODES);
    traffic.whole_group = plan->round_colours == 2;
    traffic.zone = zone;
    return traffic;
}

/* Takes what a load has on the last nodes of a periodic direction to the first. */
static inline Traffic seam_traffic(const LevelPlan *plan, int axis) {
    Traffic traffic = halo_traffic(plan, uniform_reach(0, 0), LAST_PLANE);
    traffic.axis = axis;
    return traffic;
}

/* What the smoother's patches read of a right-hand side. With deep ghosts, that is also all that
 * restriction and its residual read. */
static inline Traffic load_traffic(const LevelPlan *plan, bool additive) {
    return halo_traffic(plan, widened(plan->reach, -1, additive - 1), OWNED_NODES);
}

/* For restriction to the next plan in the hierarchy. */
static inline Traffic residual_traffic(const LevelPlan *plan) {
    return halo_traffic(plan, bh_restriction_reach(&plan[0].mesh, &plan[1].mesh), OWNED_NODES);
}

/* For a right-hand side that is restricted as it is, and then smoothed for. */
static inline Traffic restricted_load_traffic(const LevelPlan *plan, bool additive) {
    Traffic traffic = load_traffic(plan, additive);
    traffic.reach = reach_of_both(traffic.reach, residual_traffic(plan).reach);
    return traffic;
}

static inline Traffic gather_traffic(const LevelPlan *plan, bool additive) {
    Traffic traffic = load_traffic(plan, additive);
    traffic.from = &plan->inherited;
    return traffic;
}

/* Whether a correction from this level also reaches the finer level's ghosts. Otherwise that level
 * exchanges x: a rank that scatters to many would take longer to send all their ghosts. */
static inline bool corrects_ghosts(const LevelPlan *plan) {
    enum { MANY = 16 };
    if (!plan->gathered) return true;
    return !has_deep_ghosts(plan - 1) &&
           partition_block_count(&plan->inherited) / partition_block_count(&plan->partition) < MANY;
}

static inline Traffic scatter_traffic(const LevelPlan *plan) {
    Reach reach = corrects_ghosts(plan) ? stencil_reach() : bh_prolongation_reach(plan);
    Traffic traffic = halo_traffic(plan, reach, OWNED_NODES);
    traffic.to = &plan->inherited;
    return traffic;
}

#endif

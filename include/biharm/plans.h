/* Part of biharm.h. Plans: what a run would do, by arithmetic alone. MPI need not be running. */
#ifndef BIHARM_PLANS_H
#define BIHARM_PLANS_H

typedef struct bh_plan bh_plan;

/* Local. The back end is the CPU, unless the options name CUDA. */
BH_API bh_status bh_plan_create(const bh_options *options, int ranks, bh_plan **plan,
                                bh_error *error);
BH_API void bh_plan_destroy(bh_plan *plan);

/* Local. A new plan is for loads alone. This tells it that the run has boundary values, or slopes
 * on clamped faces, for which a solver that starts from zero may choose another cycle. */
BH_API bh_status bh_plan_add_boundary_data(bh_plan *plan, bh_error *error);

typedef struct {
    int64_t dofs;
    int levels;
    double imbalance;       /* the largest block over the mean of all ranks, in cells */
    int64_t bytes_per_rank; /* the largest of bh_info's bytes */
} bh_plan_info;

/* What one iteration sends: one cycle and one product. A solve from zero does that as often as its
 * result has cycles. The operation is BH_OP_HALO or BH_OP_GATHER. */
typedef struct {
    int64_t exchanges;
    int64_t messages, bytes; /* of all ranks */
    int64_t rank_messages,
        rank_bytes; /* of one in the middle: sent or received, whichever is more */
} bh_traffic;

/* One smoothing step. Where colours share an exchange, ranks repeat some of each other's patches.
 */
typedef struct {
    int colours_per_exchange;
    int64_t rank_patches; /* of one in the middle, with the repeated ones; an estimate */
} bh_smoothing;

/* The pointers live as long as the plan, and are NULL past the last level. */
BH_API const bh_plan_info *bh_plan_get_info(const bh_plan *plan);
BH_API const bh_level_info *bh_plan_get_level(const bh_plan *plan, int level);
BH_API const bh_smoothing *bh_plan_get_smoothing(const bh_plan *plan, int level);
BH_API const bh_traffic *bh_plan_get_traffic(const bh_plan *plan, int level,
                                             bh_operation operation);

#endif

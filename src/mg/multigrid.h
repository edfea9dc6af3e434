/* The levels of one rank, and the V-cycle on them. Written once, for any back end. */
#ifndef BH_MG_MULTIGRID_H
#define BH_MG_MULTIGRID_H

#include "backend/operators.h"
#include "comm/exchange.h"
#include "mg/rounds.h"

enum { OPERATIONS = BH_OP_REDUCE + 1 };

/* A rank's work, split so that an exchange can run during the larger part. */
typedef struct {
    BoxList rim, core;
} Split;

/* A vector's ghosts are current whenever it is an x; b has only those that patches read. */
typedef struct {
    int index; /* 0 is the finest */
    const LevelPlan *plan;
    Box cells; /* this rank's; empty if it takes no part in the level */
    Box unknowns;
    long double scale; /* of the matrix; see fem/form.h */
    Operator matrix;
    const double *inverse; /* of the coarsest matrix of a plate that varies, if this rank has it */
    Vector x, b, residual;
    Split patches, residual_cells;
    Exchange round_halo[MAX_ZONES][MAX_COLOURS]; /* by any colour of the round */
    Exchange residual_halo, b_halo;
    Exchange restricted_b_halo; /* those two in one, for a b that is restricted as it is */
    Box touching_patches; /* all that reach this rank's nodes: an additive smoother does them itself
                           */
    Exchange x_halo;      /* after its step, or a correction that leaves out the ghosts */

    /* Between this level and the next finer. */
    Transfer transfer;
    Box inherited_unknowns;
    Vector staged; /* this level on the finer one's ranks, if it is gathered */
    Exchange gather, scatter;

    bh_timing timing[OPERATIONS];
} Level;

typedef struct {
    Team *team;
    Device *device;
    const Backend *backend;
    Transport *transport;
    Cycle cycle;
    bool timing;             /* during a solve */
    int cycles;              /* since the timing began */
    struct Replays *replays; /* the cycles that the device has recorded */
    int levels;
    Level *level;
} Multigrid;

/* Local. `mg` comes with its team, device, transport and cycle. Watch store->exhausted. */
bh_status bh_multigrid_build(Multigrid *mg, Store *store, const Hierarchy *hierarchy,
                             const Basis *basis, const Form *form, bh_error *error);

/* The bytes of that call's vectors and inverses, by arithmetic alone. */
double bh_multigrid_bytes(const Hierarchy *hierarchy, const Form *form, const Cycle *cycle,
                          int rank);

/* Splits off the cells within `reach` of another rank's. */
Split bh_split_cells(const Mesh *mesh, Box cells, Reach reach);

/* smoother.c */
void bh_smooth(Multigrid *mg, Level *level, const Smoother *smoother, bool x_is_zero);

/* From b on a level's unknowns to x. */
void bh_smooth_from_zero(Multigrid *mg, Level *level, const Smoother *smoother);

/* Puts b - A x into the level's residual, and exchanges it. */
void bh_find_residual(Multigrid *mg, Level *level, const Exchange *halo);

/* replay.c: from b on a level's unknowns to an approximate solution in its x. */
void bh_vcycle(Multigrid *mg, Level *level);
void bh_shaped_cycle(Multigrid *mg, Level *level, Shape shape);

/* vcycle.c: the same, kernel by kernel. */
void bh_issue_cycle(Multigrid *mg, Level *level, Shape shape);

/* From the finest level's b to its x, by a V-cycle on a coarser level and no smoothing above it. */
void bh_cycle_below(Multigrid *mg, int index);

/* From a level's residual, whose ghosts are current, to b on the next coarser level's unknowns.
 * If that level is gathered, b also gets the ghosts that its patches read. */
void bh_restrict_residual(Multigrid *mg, Level *fine, const Vector *residual);

/* x += P coarse, on some of a level's nodes. The matrix has x's precision. */
void bh_prolongate(Multigrid *mg, Level *fine, const Operator *matrix, const Transfer *transfer,
                   Box nodes, const Vector *coarse, Vector *x);

/* timing.c: what follows counts as this operation, until the next call. */
void bh_enter(Multigrid *mg, Level *level, bh_operation operation);
void bh_start_timing(Multigrid *mg);
void bh_stop_timing(Multigrid *mg);

/* The two halves of an exchange, counted as `operation`. */
void bh_begin_exchange(Multigrid *mg, Level *level, bh_operation operation,
                       const Exchange *exchange, const Vector *from);
void bh_end_exchange(Multigrid *mg, Level *level, bh_operation operation, const Exchange *exchange,
                     Vector *to);

/* Both halves at once. */
void bh_exchange(Multigrid *mg, Level *level, bh_operation operation, const Exchange *exchange,
                 const Vector *from, Vector *to);

#endif

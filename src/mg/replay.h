/* Work that a solve repeats is recorded once, where the device can, and then replayed in one call.
 */
#ifndef BH_MG_REPLAY_H
#define BH_MG_REPLAY_H

#include "mg/multigrid.h"

typedef struct Replay Replay;

typedef struct Replays {
    bool timed;     /* each operation is; that rules out replays */
    bool enabled;   /* the same on all ranks */
    bh_error *note; /* gets the reason if they end */
    Replay *newest;
    char *room; /* for `spare` more; any further task runs kernel by kernel */
    int spare;
} Replays;

/* Local. Watch store->exhausted. */
void bh_reserve_replays(Replays *replays, Store *store, int levels);

/* Equal tasks give the device the same work, with the same arguments. */
typedef struct Task {
    void (*issue)(Multigrid *mg, const struct Task *task);
    void *subject; /* a level or a system */
    Shape shape;
    Smoother smoother;
} Task;

/* Collective. */
void bh_run_task(Multigrid *mg, const Task *task);

/* Whether all ranks replay cycles from the finest level. */
bool bh_replays_cycles(const Multigrid *mg);

void bh_note_no_graphs(Multigrid *mg, const char *cause);

/* Must come before the transport is closed. */
void bh_close_replays(Multigrid *mg);

#endif

/* The ranks of a solver, and what they decide together. */
#ifndef BH_COMM_TEAM_H
#define BH_COMM_TEAM_H

#include <stdbool.h>

#include "biharm.h"

typedef struct {
    MPI_Comm comm; /* a private copy, so that messages never meet the caller's */
    MPI_Comm node; /* the ranks that share this one's memory */
    int rank, ranks, node_rank, node_ranks;
    int failure; /* the first MPI error, if the caller's error handler lets calls return */
    void (*watch)(void *watcher); /* if set, reductions poll it while they wait */
    void *watcher;
    bh_cancel cancel; /* this rank's, or NULL */
    void *cancel_context;
    bool may_cancel, cancelled; /* the same on all ranks */
} Team;

bool bh_mpi_is_running(void);

/* Collective, like all below but bh_team_note(). */
bh_status bh_team_open(MPI_Comm comm, Team *team, bh_error *error);
void bh_team_close(Team *team); /* does nothing once MPI has ended */

/* Takes the code that an MPI call returned. */
void bh_team_note(Team *team, int code);

/* Gives every rank the status and message of the lowest rank that failed. */
bh_status bh_team_agree(Team *team, bh_status status, bh_error *error);

void bh_team_sum(Team *team, double *values, int count);
void bh_team_max(Team *team, double *values, int count);

void bh_team_allow_cancelling(Team *team, bh_cancel cancel, void *context);

/* Whether a rank wants to stop, now or since `cancelled` was cleared. Sends nothing unless one may.
 */
bool bh_team_poll(Team *team);

/* Local. BH_CANCELLED if a poll has said so. */
bh_status bh_team_check_cancelled(const Team *team, bh_error *error);

#endif

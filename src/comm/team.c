#include "comm/team.h"

#include <sched.h>

#include "base/error.h"

void bh_team_note(Team *team, int code) {
    if (team->failure == MPI_SUCCESS) team->failure = code;
}

bool bh_mpi_is_running(void) {
    int started = 0, ended = 0;
    MPI_Initialized(&started);
    MPI_Finalized(&ended);
    return started && !ended;
}

bh_status bh_team_open(MPI_Comm comm, Team *team, bh_error *error) {
    *team = (Team){.comm = MPI_COMM_NULL, .node = MPI_COMM_NULL, .failure = MPI_SUCCESS};
    if (!bh_mpi_is_running())
        return BH_FAIL(error, BH_BAD_INPUT, "MPI is not running; call MPI_Init_thread first");
    if (comm == MPI_COMM_NULL)
        return BH_FAIL(error, BH_BAD_INPUT,
                       "the communicator is MPI_COMM_NULL; call only on ranks that belong to it");
    if (MPI_Comm_dup(comm, &team->comm) != MPI_SUCCESS ||
        MPI_Comm_split_type(team->comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &team->node) !=
            MPI_SUCCESS) {
        bh_team_close(team);
        return BH_FAIL(error, BH_FAILED, "MPI cannot make another communicator; free unused ones");
    }
    MPI_Comm_rank(team->comm, &team->rank);
    MPI_Comm_size(team->comm, &team->ranks);
    MPI_Comm_rank(team->node, &team->node_rank);
    MPI_Comm_size(team->node, &team->node_ranks);
    return BH_OK;
}

void bh_team_close(Team *team) {
    if (!bh_mpi_is_running()) return;
    if (team->node != MPI_COMM_NULL) MPI_Comm_free(&team->node);
    if (team->comm != MPI_COMM_NULL) MPI_Comm_free(&team->comm);
}

static int reduce(Team *team, void *values, int count, MPI_Datatype type, MPI_Op how) {
    if (!team->watch) return MPI_Allreduce(MPI_IN_PLACE, values, count, type, how, team->comm);
    team->watch(team->watcher);
    MPI_Request request = MPI_REQUEST_NULL;
    int code = MPI_Iallreduce(MPI_IN_PLACE, values, count, type, how, team->comm, &request);
    for (int done = 0; code == MPI_SUCCESS && !done;) {
        code = MPI_Test(&request, &done, MPI_STATUS_IGNORE);
        if (done) break;
        team->watch(team->watcher);
        sched_yield(); /* the ranks that we wait for may be waiting for NCCL's threads here */
    }
    return code;
}

static bh_status mpi_failure(int code, bh_error *error) {
    char text[MPI_MAX_ERROR_STRING] = "";
    int length = 0;
    MPI_Error_string(code, text, &length);
    return BH_FAIL(error, BH_FAILED, "an MPI call failed (%s); check the network and the launcher",
                   text);
}

bh_status bh_team_agree(Team *team, bh_status status, bh_error *error) {
    if (status == BH_OK && team->failure != MPI_SUCCESS) status = mpi_failure(team->failure, error);
    int failed = status == BH_OK ? team->ranks : team->rank;
    int code = reduce(team, &failed, 1, MPI_INT, MPI_MIN);
    if (code != MPI_SUCCESS) return mpi_failure(code, error);
    if (failed == team->ranks) return status;

    struct {
        bh_status status;
        bh_error error;
    } report = {.status = status};
    if (error && status != BH_OK) report.error = *error;
    code = MPI_Bcast(&report, sizeof report, MPI_BYTE, failed, team->comm);
    if (code != MPI_SUCCESS) return mpi_failure(code, error);
    if (error) *error = report.error;
    return report.status;
}

void bh_team_sum(Team *team, double *values, int count) {
    bh_team_note(team, reduce(team, values, count, MPI_DOUBLE, MPI_SUM));
}

void bh_team_max(Team *team, double *values, int count) {
    bh_team_note(team, reduce(team, values, count, MPI_DOUBLE, MPI_MAX));
}

void bh_team_allow_cancelling(Team *team, bh_cancel cancel, void *context) {
    double any = cancel != NULL;
    bh_team_max(team, &any, 1);
    team->may_cancel = any > 0;
    team->cancel = cancel;
    team->cancel_context = context;
}

bool bh_team_poll(Team *team) {
    if (!team->may_cancel || team->cancelled) return team->cancelled;
    double wish = team->cancel && team->cancel(team->cancel_context);
    bh_team_max(team, &wish, 1);
    team->cancelled = wish > 0;
    return team->cancelled;
}

bh_status bh_team_check_cancelled(const Team *team, bh_error *error) {
    return team->cancelled ? BH_FAIL(error, BH_CANCELLED, "cancelled by the caller") : BH_OK;
}

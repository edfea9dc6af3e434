/* What the check runs on. */
#include "cli/commands/check/check.h"

#include "cli/report/machine.h"
#include "io/failure.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    char host[MPI_MAX_PROCESSOR_NAME], device[256];
} placement;

static json_t *list_ranks(MPI_Comm comm, const bh_info *info) {
    int own_rank, length;
    MPI_Comm_rank(comm, &own_rank);
    const int received = own_rank == 0 ? info->ranks : 0;
    placement own = {"", ""}, *all = allocate_or_abort((received + 1) * sizeof *all);
    MPI_Get_processor_name(own.host, &length);
    snprintf(own.device, sizeof own.device, "%s", info->device);
    MPI_Gather(&own, sizeof own, MPI_BYTE, all, sizeof own, MPI_BYTE, 0, comm);
    json_t *ranks = json_array();
    for (int rank = 0; rank < received; rank++)
        json_array_append_new(ranks, json_pack("{s:i, s:o, s:o}", "rank", rank, "host",
                                               json_text(all[rank].host), "device",
                                               json_text(all[rank].device)));
    free(all);
    return ranks;
}

bh_status survey_machine(checkup *check, bh_error *error) {
    bh_options options = check->options;
    options.cells[0] = options.cells[1] = 2;
    bh_solver *solver;
    TRY(bh_create(check->comm, &options, &solver, error));
    const bh_info *info = bh_get_info(solver);
    check->platform = info->emulated                      ? ON_EMULATOR
                      : strcmp(info->backend, "cpu") == 0 ? ON_CPU
                                                          : ON_DEVICE;
    const machine_size machine = machine_measure(check->comm);
    json_object_update_new(
        check->report,
        json_pack("{s:o, s:o, s:o, s:b, s:o, s:i, s:i, s:i, s:o, s:o}", "backend",
                  json_text(info->backend), "transport", json_text(info->transport), "note",
                  json_text(*info->note ? info->note : NULL), "emulated", info->emulated, "simd",
                  json_text(info->simd), "threads", info->threads, "hosts", machine.hosts, "cores",
                  machine.cores, "versions", list_versions(check->platform), "ranks",
                  list_ranks(check->comm, info)));
    close_solver(check, solver);
    return BH_OK;
}

#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "comm/gpu_transports.h"
#include "comm/hardware.h"
#include "comm/resources.h"
#include "gpu/gpu.h"

/* A launcher that shows each rank one device needs no case of its own: any number modulo 1 is 0. */
bh_status bh_open_gpus(Team *team, int wanted, Device **device, bh_error *error) {
    bh_status status = bh_team_agree(
        team, bh_gpu_open(wanted < 0 ? team->node_rank : wanted, device, error), error);
    if (status != BH_OK && *device) {
        (*device)->backend->close(*device);
        *device = NULL;
    }
    return status;
}

/* Device numbers are private to a process, so only UUIDs tell. */
static bool any_device_is_shared(Team *team, const GpuDevice *gpu) {
    int shared = 0;
    for (int rank = 0; rank < team->node_ranks; rank++) {
        cudaUUID_t uuid = gpu->uuid;
        bh_team_note(team, MPI_Bcast(&uuid, sizeof uuid, MPI_BYTE, rank, team->node));
        shared |= rank != team->node_rank && memcmp(&uuid, &gpu->uuid, sizeof uuid) == 0;
    }
    bh_team_note(team, MPI_Allreduce(MPI_IN_PLACE, &shared, 1, MPI_INT, MPI_LOR, team->comm));
    return shared;
}

typedef enum { NO, UNKNOWN, YES } Awareness;

#ifdef MPIX_GPU_SUPPORT_CUDA /* MPICH, whose MPIX_Query_cuda_support aborts in version 3.4 */
static Awareness ask_mpi(void) {
    int supported = 0;
    if (MPIX_GPU_query_support(MPIX_GPU_SUPPORT_CUDA, &supported) != MPI_SUCCESS) return UNKNOWN;
    return supported ? YES : NO;
}
#else
/* Open MPI has it. Being weak, it is NULL with an MPI that has not. */
int MPIX_Query_cuda_support(void) __attribute__((weak, visibility("default")));

static Awareness ask_mpi(void) {
    return !MPIX_Query_cuda_support ? UNKNOWN : MPIX_Query_cuda_support() ? YES : NO;
}
#endif

/* With Cray's MPI and MVAPICH, which derive from MPICH, the user switches it on. */
static bool user_has_enabled_it(void) {
#ifdef MPICH_VERSION
    static const char *const variables[] = {"MPICH_GPU_SUPPORT_ENABLED", "MV2_USE_CUDA",
                                            "MVP_ENABLE_GPU"};
    for (size_t i = 0; i < sizeof variables / sizeof *variables; i++) {
        const char *value = getenv(variables[i]);
        if (value && strcmp(value, "1") == 0) return true;
    }
#endif
    return false;
}

static Awareness mpi_awareness(Team *team) {
    int answer = user_has_enabled_it() ? YES : (int)ask_mpi();
    bh_team_note(team, MPI_Allreduce(MPI_IN_PLACE, &answer, 1, MPI_INT, MPI_MIN, team->comm));
    return answer;
}

static void add_note(Hardware *hardware, const char *text) {
    bh_error before = hardware->note;
    bh_describe(&hardware->note, "%s%s%s", before.message, *before.message ? ". Also, " : "", text);
}

/* All ranks get the note of the lowest one that has any. */
static void agree_on_note(Team *team, Hardware *hardware, bh_error *note) {
    if (bh_team_agree(team, *note->message ? BH_FAILED : BH_OK, note) != BH_OK)
        add_note(hardware, note->message);
}

static void note_distant_cores(Team *team, Hardware *hardware) {
    GpuDevice *gpu = (GpuDevice *)hardware->device;
    char bus_id[32];
    bh_error note = {""};
    if (cudaDeviceGetPCIBusId(bus_id, sizeof bus_id, gpu->ordinal) != cudaSuccess)
        (void)cudaGetLastError();
    else if (bh_is_far_from(bus_id))
        bh_describe(&note,
                    "rank %d runs on another NUMA node than its GPU (%s), which slows launches and "
                    "copies; bind it to the cores that `nvidia-smi topo -m` lists for that GPU",
                    team->rank, bus_id);
    agree_on_note(team, hardware, &note);
}

/* NCCL's threads inherit this one's cores. Emulated ranks crowd a node on purpose. */
static void note_starved_nccl(Team *team, Hardware *hardware) {
    const char *remedy = bh_why_one_core();
    if (bh_share_of_cores(team) < 1.5 && !remedy && !hardware->device->emulated)
        remedy = "ask for two cores or more per rank";
    bh_error note = {""};
    if (remedy && team->ranks > 1)
        bh_describe(&note,
                    "rank %d shares one core with NCCL's threads, which can delay each exchange by "
                    "milliseconds; %s",
                    team->rank, remedy);
    agree_on_note(team, hardware, &note);
}

static bh_status try_nccl(Team *team, bh_transport wanted, Hardware *hardware, bh_error *error) {
    if (any_device_is_shared(team, (const GpuDevice *)hardware->device))
        return BH_FAIL(error, BH_FAILED, "several ranks share a GPU, which NCCL refuses");
#ifdef BH_NCCL
    return bh_nccl_transport(team, hardware->device, wanted == BH_TRANSPORT_NCCL,
                             &hardware->transport, error);
#else
    (void)wanted;
    return BH_FAIL(error, BH_FAILED, "this build has no NCCL");
#endif
}

static bh_status use_mpi(Team *team, bh_transport wanted, Hardware *hardware, bh_error *error) {
    Awareness aware = wanted == BH_TRANSPORT_HOST_MPI ? UNKNOWN : mpi_awareness(team);
    if (wanted == BH_TRANSPORT_CUDA_MPI && aware == NO)
        return BH_FAIL(error, BH_FAILED,
                       "this MPI says that it is not CUDA-aware; load one that is, or leave the "
                       "transport on auto");
    bool direct = wanted == BH_TRANSPORT_CUDA_MPI || (wanted == BH_TRANSPORT_AUTO && aware == YES);
    hardware->transport = bh_gpu_mpi_transport(team, hardware->device, !direct);
    return hardware->transport ? BH_OK
                               : BH_FAIL(error, BH_OUT_OF_MEMORY, "out of memory; free some");
}

static bh_status do_without_nccl(Team *team, bh_transport wanted, const bh_error *cause,
                                 Hardware *hardware, bh_error *error) {
    if (wanted == BH_TRANSPORT_NCCL)
        return BH_FAIL(error, BH_FAILED, "cannot use NCCL: %s; leave the transport on auto",
                       cause->message);
    bh_error note;
    bh_describe(&note, "using MPI: %s", cause->message);
    add_note(hardware, note.message);
    return use_mpi(team, wanted, hardware, error);
}

bh_status bh_connect_gpus(Team *team, bh_transport wanted, Hardware *hardware, bh_error *error) {
    note_distant_cores(team, hardware);
    /* A single rank sends nothing, and need not start NCCL. */
    if (wanted != BH_TRANSPORT_NCCL && (wanted != BH_TRANSPORT_AUTO || team->ranks == 1))
        return use_mpi(team, wanted, hardware, error);
    bh_error cause;
    bh_status status = try_nccl(team, wanted, hardware, &cause);
    if (status == BH_BAD_INPUT) return BH_FAIL(error, status, "%s", cause.message);
    return status == BH_OK ? BH_OK : do_without_nccl(team, wanted, &cause, hardware, error);
}

bh_status bh_reach_peers(Team *team, bh_transport wanted, Hardware *hardware, Store *store,
                         bh_error *error) {
    Transport *nccl = hardware->transport, before = *nccl;
    if (!nccl->peers) return BH_OK;
    bh_error cause;
    if (((GpuTransport *)nccl)->connect(nccl, &cause) == BH_OK) {
        note_starved_nccl(team, hardware);
        return BH_OK;
    }
    nccl->close(nccl);
    hardware->transport = NULL;
    BH_TRY(do_without_nccl(team, wanted, &cause, hardware, error));
    Transport *mpi = hardware->transport;
    mpi->out_bytes = before.out_bytes;
    mpi->in_bytes = before.in_bytes;
    mpi->messages = before.messages;
    mpi->reserve(mpi, store);
    if (!store->exhausted) return BH_OK;
    return BH_FAIL(error, BH_OUT_OF_MEMORY,
                   "%s, and rank %d has no room left for MPI's buffers; use the transport host-mpi",
                   cause.message, team->rank);
}

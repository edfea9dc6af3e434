#include "comm/hardware.h"

#include "base/error.h"
#include "comm/resources.h"
#include "cpu/cpu.h"

static bh_status open_cpu(Team *team, const bh_options *options, Hardware *hardware,
                          bh_error *error) {
    int threads = bh_default_threads(team);
    BH_TRY(bh_cpu_open(options->simd, options->threads ? options->threads : threads,
                       &hardware->device, error));
    if (hardware->device->threads < options->threads)
        return BH_FAIL(error, BH_OUT_OF_MEMORY,
                       "only %d of %d threads could start; use fewer, or raise `ulimit -u` and "
                       "`ulimit -v`",
                       hardware->device->threads, options->threads);
    hardware->transport = bh_host_transport(team, hardware->device);
    return hardware->transport ? BH_OK
                               : BH_FAIL(error, BH_OUT_OF_MEMORY, "out of memory; free some");
}

bh_status bh_open_hardware(Team *team, const bh_options *options, Hardware *hardware,
                           bh_error *error) {
    bool transport_needs_gpu =
        options->transport == BH_TRANSPORT_NCCL || options->transport == BH_TRANSPORT_CUDA_MPI;
    if (options->backend == BH_BACKEND_CPU && transport_needs_gpu)
        return BH_FAIL(
            error, BH_BAD_INPUT,
            "the cpu back end has only the transport host-mpi; leave the transport on auto");
    if (options->backend == BH_BACKEND_CPU) return open_cpu(team, options, hardware, error);

    bh_error cause;
    bh_status status = bh_open_gpus(team, options->device, &hardware->device, &cause);
    if (status == BH_OK) return bh_connect_gpus(team, options->transport, hardware, error);
    if (options->backend == BH_BACKEND_CUDA || transport_needs_gpu)
        return BH_FAIL(
            error, status,
            "cannot use the cuda back end: %s; run on nodes with GPUs, or leave the back "
            "end and the transport on auto",
            cause.message);
    bh_describe(&hardware->note, "running on the CPU: %s", cause.message);
    return open_cpu(team, options, hardware, error);
}

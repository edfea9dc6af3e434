/* The machine of a benchmark, and its peaks. */
#include "cli/commands/bench/measure.h"
#include "cli/report/report.h"
#include "io/failure.h"

#include <math.h>
#include <string.h>

/* The flop/s by which cost counts a second: on the CPU, one core's peak times the cores at work. */
static double cost_rate(MPI_Comm comm, const bh_info *info, const json_t *report) {
    const json_t *peaks = json_object_get(report, "peaks");
    if (strcmp(info->backend, "cpu") != 0) return json_number_of(peaks, "single_flops_per_second");
    int threads = info->threads;
    MPI_Allreduce(MPI_IN_PLACE, &threads, 1, MPI_INT, MPI_SUM, comm);
    return json_number_of(peaks, "core_flops_per_second") *
           fmin(threads, json_number_of(report, "cores"));
}

static bh_status measure_peaks(MPI_Comm comm, bh_solver *solver, json_t *report, bh_error *error) {
    static const char *const names[] = {[BH_PEAK_SINGLE_FLOPS] = "single_flops_per_second",
                                        [BH_PEAK_DOUBLE_FLOPS] = "double_flops_per_second",
                                        [BH_PEAK_CORE_FLOPS] = "core_flops_per_second",
                                        [BH_PEAK_BANDWIDTH] = "bytes_per_second"};
    const bh_info *info = bh_get_info(solver);
    json_t *peaks = json_object();
    report_machine(report, comm, info);
    json_object_set_new(report, "emulated", json_boolean(info->emulated));
    json_object_set_new(report, "peaks", peaks);
    bh_status status = BH_OK;
    /* Too low a core's peak would flatter every cost, so it gets several chances, spread out. */
    static const bh_peak order[] = {BH_PEAK_CORE_FLOPS, BH_PEAK_SINGLE_FLOPS, BH_PEAK_DOUBLE_FLOPS,
                                    BH_PEAK_CORE_FLOPS, BH_PEAK_BANDWIDTH,    BH_PEAK_CORE_FLOPS};
    for (size_t n = 0; n < sizeof order / sizeof *order && status == BH_OK; n++) {
        const char *name = names[order[n]];
        double rate = NAN;
        status = bh_measure_peak(solver, order[n], &rate, error);
        json_set_number(peaks, name, fmax(rate, json_number_of(peaks, name)));
    }
    json_set_number(peaks, "cost_flops_per_second", cost_rate(comm, info, report));
    return status;
}

bh_status bench_measure_machine(MPI_Comm comm, const bh_options *options, json_t *report,
                                bh_error *error) {
    bh_options small; /* a solver is needed only for its devices */
    bh_options_default(&small);
    small.backend = options->backend;
    small.transport = options->transport;
    small.simd = options->simd;
    small.threads = options->threads;
    small.degree = 2;
    small.cells[0] = small.cells[1] = 2;
    bh_solver *solver;
    TRY(bh_create(comm, &small, &solver, error));
    const bh_status status = measure_peaks(comm, solver, report, error);
    bh_destroy(solver);
    return status;
}

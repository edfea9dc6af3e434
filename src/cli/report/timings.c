#include "cli/report/timings.h"

static void append_row(json_t *tables, const char *name, json_t *row) {
    if (!json_object_get(tables, name)) json_object_set_new(tables, name, json_array());
    json_array_append_new(json_object_get(tables, name), row);
}

static json_t *combine_seconds(MPI_Comm comm, const double *own, int count, MPI_Op how) {
    int ranks;
    MPI_Comm_size(comm, &ranks);
    double combined[count];
    MPI_Allreduce(own, combined, count, MPI_DOUBLE, how, comm);
    if (how == MPI_SUM)
        for (int i = 0; i < count; i++) combined[i] /= ranks;
    return json_numbers(combined, count);
}

static json_t *combine_counts(MPI_Comm comm, const int64_t *own, int count, MPI_Op how) {
    int64_t combined[count];
    MPI_Allreduce(own, combined, count, MPI_INT64_T, how, comm);
    return json_integers(combined, count);
}

json_t *level_grid(const bh_level_info *level, int dim) {
    const int64_t grid[3] = {level->grid[0], level->grid[1], level->grid[2]};
    return json_integers(grid, dim);
}

static void append_timers(json_t *tables, MPI_Comm comm, const bh_solver *solver, int level,
                          int operations) {
    double seconds[operations];
    int64_t calls[operations], messages[operations], bytes[operations];
    for (int i = 0; i < operations; i++) {
        const bh_timing *timing = bh_get_timing(solver, level, (bh_operation)i);
        seconds[i] = timing->seconds;
        calls[i] = timing->calls;
        messages[i] = timing->messages;
        bytes[i] = timing->bytes;
    }
    append_row(tables, "seconds_min", combine_seconds(comm, seconds, operations, MPI_MIN));
    append_row(tables, "seconds_mean", combine_seconds(comm, seconds, operations, MPI_SUM));
    append_row(tables, "seconds_max", combine_seconds(comm, seconds, operations, MPI_MAX));
    append_row(tables, "calls", combine_counts(comm, calls, operations, MPI_MAX));
    append_row(tables, "messages", combine_counts(comm, messages, operations, MPI_SUM));
    append_row(tables, "bytes", combine_counts(comm, bytes, operations, MPI_SUM));
}

json_t *timings_collect(MPI_Comm comm, const bh_solver *solver, int dim) {
    json_t *tables = json_object();
    int operations = 0;
    do {
        append_row(tables, "operations", json_text(bh_operation_name((bh_operation)operations)));
    } while (bh_operation_name((bh_operation)++operations));
    for (int level = 0; level < bh_get_info(solver)->levels; level++) {
        const bh_level_info *layout = bh_get_level(solver, level);
        append_row(tables, "cells", json_integers(layout->cells, dim));
        append_row(tables, "grid", level_grid(layout, dim));
        append_timers(tables, comm, solver, level, operations);
    }
    return tables;
}

/* What Python needs to know of a job. It reads the solution itself, through biharm.h. */
#include "io/failure.h"
#include "job.h"

#include <string.h>

int bhpy_dim(const bhpy_job *job) {
    return job->settings.common.solver.dim;
}

bh_solver *bhpy_solver(const bhpy_job *job) {
    return job->run.solver;
}

char *bhpy_report(bhpy_job *job) {
    char *text = bhpy_rank(job) == 0 ? text_of_json(json_incref(job->run.report)) : NULL;
    int bytes = text ? (int)strlen(text) + 1 : 0;
    MPI_Bcast(&bytes, 1, MPI_INT, 0, job->call.comm);
    if (bytes == 0) return text;
    if (!text) text = allocate_or_abort(bytes);
    bhpy_broadcast(job, 0, text, bytes);
    return text;
}

void bhpy_get_outline(const bhpy_job *job, bhpy_outline *outline) {
    *outline =
        (bhpy_outline){.has_result = job->stage != NO_RESULT, .has_report = job->stage == REPORTED};
    if (!outline->has_result) return;
    const bh_result *result = bh_get_result(job->run.solver);
    outline->converged = result->converged;
    outline->iterations = result->iterations;
    outline->total_force = bh_get_total_force(job->run.solver);
    if (outline->has_report) return;
    IN_C_LOCALE;
    json_t *warnings = json_array();
    solve_run_warn(&job->run, warnings);
    if (json_array_size(warnings) > 0) outline->warnings = text_of_json(json_incref(warnings));
    json_decref(warnings);
}

char *bhpy_mesh(const bhpy_job *job) {
    const solve_settings *settings = &job->settings.common;
    const int dim = settings->solver.dim;
    const bh_solver *solver = job->run.solver;
    const bh_block block = bh_get_block(solver);
    return text_of_json(json_pack(
        "{s:i, s:o, s:o, s:o, s:o, s:b, s:s, s:s}", "degree", settings->solver.degree, "cells",
        json_integers(bh_get_level(solver, 0)->cells, dim), "nodes",
        json_integers(bh_get_info(solver)->nodes, dim), "first", json_integers(block.first, dim),
        "count", json_integers(block.count, dim), "has_openings",
        settings->solver.opening_count > 0, "backend", bh_get_info(solver)->backend, "registration",
        settings->data.registration == REGISTRATION_NODE ? "node" : "pixel"));
}

void bhpy_coordinates(const bhpy_job *job, int axis, double *nodes, double *lines) {
    const bh_solver *solver = job->run.solver;
    for (int64_t n = 0; n < bh_get_info(solver)->nodes[axis]; n++)
        nodes[n] = bh_get_coordinate(solver, axis, n);
    for (int64_t n = 0; n <= bh_get_level(solver, 0)->cells[axis]; n++)
        lines[n] = bh_get_line(solver, axis, n);
}

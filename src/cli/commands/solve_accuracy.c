#include "cli/commands/solve_accuracy.h"

#include "cli/commands/solve_run.h"
#include "cli/options/mesh.h"
#include "cli/report/warnings.h"
#include "io/failure.h"
#include "io/moments.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bh_status add_data(bh_solver *solver, void *context, bh_error *error) {
    const accuracy_run *run = context;
    return solve_add_data(run->settings, run->comm, solver, error);
}

static void print_progress(const bh_solver *solver, double reached, void *context) {
    const accuracy_run *run = context;
    const int64_t *cells = bh_get_level(solver, 0)->cells;
    if (run->goal.solves == 1)
        fputs("        Cells        DoFs   Iterations   Mesh error\n", stderr);
    fprintf(stderr, "%5lld x %5lld %11lld %12d      %.1e\n", (long long)cells[0],
            (long long)cells[1], (long long)bh_get_info(solver)->dofs,
            bh_get_result(solver)->iterations, reached);
}

/* The default probe is not one that the user asked for. */
static void list_readings(const solve_settings *settings, bh_goal *goal) {
    if (!options_given(&settings->options, "probe")) return;
    const int quantities = isnan(settings->solver.poisson_ratio) ? 1 : 1 + MOMENTS;
    goal->reading_count = (int64_t)settings->probes.count * quantities;
    goal->readings = allocate_or_abort((size_t)goal->reading_count * sizeof *goal->readings);
    for (int64_t n = 0; n < goal->reading_count; n++) {
        bh_reading *reading = goal->readings + n;
        *reading = (bh_reading){.quantity = (bh_quantity)(n % quantities)};
        memcpy(reading->point, settings->probes.items[n / quantities].entry, sizeof reading->point);
    }
}

static void adopt_mesh(solve_settings *settings, const bh_goal *goal) {
    bh_options *solver = &settings->solver;
    for (int axis = 0; axis < 2; axis++) {
        bh_lines_destroy(settings->lines.along[axis]);
        settings->lines.along[axis] = goal->lines[axis];
        solver->breaks[axis] = bh_lines_breaks(goal->lines[axis]);
        solver->cells[axis] = bh_lines_cells(goal->lines[axis]);
        settings->cells.entry[axis] = (double)solver->cells[axis];
    }
    settings->level = NO_LEVEL;
    solver->tol = goal->tol;
    solver->precision = BH_PRECISION_DOUBLE;
}

bh_status accuracy_pursue(accuracy_run *run, bh_solver **solver, bh_error *error) {
    solve_settings *settings = run->settings;
    bh_goal *goal = &run->goal;
    *goal = (bh_goal){.struct_size = sizeof *goal,
                      .accuracy = settings->accuracy,
                      .most_dofs = isnan(settings->most_dofs) ? 0 : settings->most_dofs,
                      .add_data = add_data,
                      .monitor = run->shows_progress ? print_progress : NULL,
                      .context = run};
    list_readings(settings, goal);
    const bh_status status =
        bh_solve_to_accuracy(run->comm, &settings->solver, goal, solver, error);
    free(goal->readings);
    goal->readings = NULL;
    if (*solver) adopt_mesh(settings, goal);
    if (*solver && run->shows_progress) fputc('\n', stderr);
    return status;
}

void accuracy_report(json_t *report, const accuracy_run *run, const char *miss) {
    const bh_goal *goal = &run->goal;
    json_object_set_new(report, "accuracy",
                        json_pack("{s:o, s:o, s:b, s:s, s:i}", "asked", json_number(goal->accuracy),
                                  "reached", json_number(goal->reached), "met", !miss, "of",
                                  goal->reading_count ? "probes" : "largest deflection", "solves",
                                  goal->solves));
    if (!miss) return;
    bh_error sentence = {""};
    append_message(&sentence, "%c%s.", toupper((unsigned char)*miss), miss + 1);
    json_array_append_new(report_warnings(report), json_text(sentence.message));
}

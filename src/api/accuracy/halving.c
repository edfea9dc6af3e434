/* Makes the next mesh of a refinement, within its limits. */
#include <math.h>
#include <stdlib.h>

#include "api/accuracy/marking.h"
#include "api/accuracy/refinement.h"
#include "api/meshing/lines.h"

enum { DOFS_PER_RANK = 4000000 };

/* Of the box. */
static const double THINNEST_CELL = 1e-7;

/* Drops the marks of cells that are too thin, and returns how many are left. */
static int64_t count_marks(const bh_lines *lines, double *marks) {
    double thinnest = fmax(THINNEST_CELL * (lines->at[lines->cells] - lines->at[0]),
                           100 * bh_lines_resolution(lines));
    int64_t count = 0;
    for (int64_t n = 0; n < lines->cells; n++) {
        if (lines->at[n + 1] - lines->at[n] < 2 * thinnest) marks[n] = 0;
        count += marks[n] > 0;
    }
    return count;
}

static bh_status halve_marked(Refinement *job, double *const marks[2], bh_error *error) {
    bh_goal *goal = job->goal;
    int64_t added[2];
    double dofs = 1,
           most = goal->most_dofs > 0 ? goal->most_dofs : 1.0 * DOFS_PER_RANK * job->team.ranks;
    for (int a = 0; a < 2; a++) {
        added[a] = count_marks(goal->lines[a], marks[a]);
        dofs *= (double)(goal->lines[a]->cells + added[a]) * job->options.degree + 1;
    }
    if (added[0] + added[1] == 0)
        return STOP(job, "thinner cells would drown in rounding; ask for less, or move the probe "
                         "if it is at a singular place");
    if (dofs > most)
        return STOP(job,
                    "the next mesh has %.0f DoFs, above the limit of %.0f; raise that, or ask "
                    "for less",
                    dofs, most);
    for (int a = 0; a < 2; a++) {
        bh_lines *lines = goal->lines[a];
        for (int64_t n = lines->cells - 1; n >= 0; n--)
            if (marks[a][n] > 0)
                BH_TRY(bh_lines_split(lines, n, (lines->at[n] + lines->at[n + 1]) / 2, error));
    }
    return BH_OK;
}

bh_status bh_refine_lines(Refinement *job, bh_error *error) {
    const int64_t *cells = job->options.cells;
    double *marks = calloc((size_t)(cells[0] + cells[1]), sizeof *marks);
    bh_status status = bh_team_agree(
        &job->team, marks ? BH_OK : BH_FAIL(error, BH_OUT_OF_MEMORY, "out of memory; free some"),
        error);
    if (marks && status == BH_OK) {
        double *const along[2] = {marks, marks + cells[0]};
        bh_mark_cells(job->solver, &job->targets, along);
        status = bh_team_agree(&job->team, halve_marked(job, along, error), error);
    }
    free(marks);
    return status;
}

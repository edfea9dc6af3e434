/* The ranks survey a function together. */
#include "api/data/data.h"
#include "api/data/pass.h"

/* The ranks take the survey's blocks in turn. */
typedef struct {
    const Survey *survey;
    const Team *team;
} SurveyShare;

static bh_status survey_block(const void *job, const Tile *tile, bh_error *error) {
    (void)error;
    const SurveyShare *share = job;
    bh_survey_block(share->survey, share->team->rank + tile->index * share->team->ranks,
                    tile->scratch);
    return BH_OK;
}

static void share_textures(bh_solver *solver, const Survey *survey) {
    bh_team_max(&solver->team, (double *)survey->texture,
                survey->zones * (int)(sizeof(Texture) / sizeof(double)));
}

void bh_finish_survey(bh_solver *solver, Survey *survey) {
    if (mesh_has_openings(&solver->mesh)) { /* lest a pole in one set the scale of all errors */
        bh_keep_magnitudes_on(survey, &solver->mesh, solver->mg.level->cells);
        share_textures(solver, survey);
    }
    bh_conclude_survey(survey);
}

void bh_take_survey(bh_solver *solver, const Field *field, Survey *survey) {
    int64_t blocks = bh_begin_survey(survey, field, solver->scratch->zones);
    Pass pass = {ceil_div(max64(blocks - solver->team.rank, 0), solver->team.ranks),
                 field->is_thread_safe, .job = &(SurveyShare){survey, &solver->team},
                 .work = survey_block};
    (void)bh_run_pass(solver, &pass, NULL); /* cannot fail */
    share_textures(solver, survey);
    bh_finish_survey(solver, survey);
}

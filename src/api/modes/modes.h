/* What stands behind a bh_modes. Both problems are G x = value A x, whose largest values count. For
 * vibration G is the mass, and A has a foundation of our choice, which only shifts the spectrum.
 * For buckling G is the geometric stiffness. */
#ifndef BH_API_MODES_MODES_H
#define BH_API_MODES_MODES_H

#include <math.h>

#include "api/solver.h"
#include "mg/lobpcg.h"

typedef struct {
    bool buckles;
    bool follows_thickness; /* the mass does */
    int count;
    double mass, compression[3];
    double foundation; /* the uniform part of the caller's */
    double unit;       /* the factor of G that brings the largest value near 1 */
    bool is_shifted;   /* A has the foundation `unit` instead of that part */
    int rigid_modes;
} Question;

/* It lies in its solver's store. */
struct bh_modes {
    bh_solver *solver;
    Question question;
    PairBlock block;
    Operator g[MAX_LEVELS];
    double *tile;                             /* room on the host for MODE_TILE_NODES */
    double values[MAX_LEVELS][BH_MOST_MODES]; /* NaN on a level that gave none */
    double mesh_errors[BH_MOST_MODES];
    bh_spectrum spectrum;
};

static inline int64_t count_rigid_supports(const bh_options *options) {
    int64_t count = 0;
    for (int64_t n = 0; n < options->support_count; n++)
        count += isinf(options->supports[n].stiffness) != 0;
    return count;
}

/* question.c. Local, like the next. Gives the options of the question's solver. */
bh_status bh_pose_question(const bh_options *given, const double *compression, Question *question,
                           bh_options *options, bh_error *error);

/* Adds what depends on the maps of a plate that varies. */
bh_status bh_complete_question(bh_solver *solver, Question *question, bh_error *error);

/* masses.c. Collective. Copies the systems' plans, with the relative mass for their foundation. */
bh_status bh_map_masses(bh_solver *solver, LevelPlan **plans, bh_error *error);

/* search.c. Collective. Works from the coarse levels to the finest, and fills in the spectrum. */
Outcome bh_search_modes(bh_modes *modes);

/* shapes.c */
enum { MODE_TILE_NODES = 1 << 16 };

/* Collective. A level's unknowns on the plate, less the rigid supports. */
int64_t bh_count_freedoms(bh_solver *solver, int level);

/* Local. Fills a system's unknowns with numbers that depend on the seed and the global node alone.
 */
void bh_fill_with_noise(bh_modes *modes, System *system, int seed, Vector *x);

#endif

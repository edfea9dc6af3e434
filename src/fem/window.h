/* A window is a part of a cell so small that a lattice on it is as fine as the survey's. */
#ifndef BH_FEM_WINDOW_H
#define BH_FEM_WINDOW_H

#include "fem/adaptive.h"
#include "fem/survey.h"

#define WINDOW_WIDTH (1 / 1.5) /* at most, in zones */

/* What a lattice shows of a window and its surroundings. */
typedef struct {
    bool is_rough;
    bool has_tip; /* a feature ends here, and may slip between the lines of integration */
    int across;   /* the direction of most variation */
    double height, magnitude;
} View;

View bh_view_window(const Survey *survey, UnitBox window);

/* Integrates over the job's part, which the view shows. It decides the job's other settings. */
bh_status bh_integrate_window(const Survey *survey, AdaptiveJob job, View view,
                              CellIntegrals *integrals, bh_error *error);

#endif

/* A window is a part of a cell so small that a lattice on it is as fine as the survey's. */
#ifndef BH_FEM_VIEW_H
#define BH_FEM_VIEW_H

#include "fem/survey.h"

#define WINDOW_WIDTH (1 / 1.5) /* at most, in zones */

/* What a lattice shows of a window and its surroundings. */
typedef struct {
    bool is_rough;
    bool has_tip; /* a feature has an end or a corner, which may slip between the lines of
                     integration */
    int across;   /* the direction of most variation */
    double height, magnitude;
} View;

View bh_view_window(const Survey *survey, UnitBox window);

#endif

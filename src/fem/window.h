/* Integration over a window, which closes in on tips and corners. */
#ifndef BH_FEM_WINDOW_H
#define BH_FEM_WINDOW_H

#include "fem/adaptive.h"
#include "fem/view.h"

/* Integrates over the job's part, which the view shows. It decides the job's other settings. */
bh_status bh_integrate_window(const Survey *survey, AdaptiveJob job, View view,
                              CellIntegrals *integrals, bh_error *error);

#endif

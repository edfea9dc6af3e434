/* How the user's coefficients differ, within each cell, from the one value that the cell takes. */
#ifndef BH_API_ACCURACY_WITHIN_CELLS_H
#define BH_API_ACCURACY_WITHIN_CELLS_H

#include "api/solver.h"

/* The nearest linear function, of coordinates that run from -1 to 1. */
typedef struct {
    float mean, slope[2];
} Excess;

typedef struct {
    Excess rigidity;   /* over the cell's rigidity */
    Excess foundation; /* over the Form's, or over its rigidity if that has none */
    float scatter;     /* the rigidity's mean over its harmonic mean, less 1 */
    float range;       /* its largest relative distance from the cell's */
    float share_of_x;  /* in the coefficients' variation */
} WithinCell;

struct WithinCells {
    Box cells;                               /* the rank's, and one more below */
    WithinCell *cell;                        /* NULL if all are zero */
    bool rigidity_varies, foundation_varies; /* on any rank */
};

/* Collective. For bh_create(), since the maps last no longer. */
bh_status bh_look_within_cells(bh_solver *solver, Box own, bh_error *error);

static inline double unit_of_foundation(const Form *form) {
    return form->foundation > 0 ? form->foundation : form->rigidity;
}

static inline WithinCell within_cell(const bh_solver *solver, int64_t x, int64_t y) {
    const WithinCells *all = solver->within_cells;
    if (!all || !all->cell) return (WithinCell){0};
    Box box = all->cells;
    if (x < box.lo[0] || x >= box.hi[0] || y < box.lo[1] || y >= box.hi[1]) return (WithinCell){0};
    return all->cell[(y - box.lo[1]) * box_extent(box, 0) + x - box.lo[0]];
}

static inline bool varies_within_cells(const bh_solver *solver) {
    const WithinCells *all = solver->within_cells;
    return all && (all->rigidity_varies || all->foundation_varies);
}

#endif

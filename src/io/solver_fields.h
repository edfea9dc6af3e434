/* The fields that the files of a solve and of modes share. */
#ifndef IO_SOLVER_FIELDS_H
#define IO_SOLVER_FIELDS_H

#include "io/h5_fields.h"

/* Local. The nodes' coordinates along a direction, which rank 0 writes; and the nodal values,
 * with NaN inside openings. */
h5_field h5_coordinates(const staged_file *file, bh_solver *solver, int axis);
h5_field h5_solution(const char *path, bh_solver *solver, int dim);

#endif

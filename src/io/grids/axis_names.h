/* The names by which files call the directions. */
#ifndef IO_GRIDS_AXIS_NAMES_H
#define IO_GRIDS_AXIS_NAMES_H

enum { AXIS_UNKNOWN = -1, AXIS_TIME = 3 };

/* For x, y, z and time, the usual names of coordinates. Each list ends with NULL. */
extern const char *const axis_names[4][10];

/* 0 to 2, or one of the above. Reads names such as "X", "nx", "x [m]", "lon_rho" or "dim_y". */
int axis_of_name(const char *name);

#endif

/* The names of a plate's bending moments, in the order of bh_quantity from BH_MOMENT_XX on. */
#ifndef IO_MOMENTS_H
#define IO_MOMENTS_H

enum { MOMENTS = 3 };

static const char *const moment_names[MOMENTS] = {"xx", "yy", "xy"};
static const char *const moment_paths[MOMENTS] = {"/solution/moment_xx", "/solution/moment_yy",
                                                  "/solution/moment_xy"};

#endif

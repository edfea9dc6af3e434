/* The options that give the box and its mesh. */
#ifndef CLI_OPTIONS_MESH_H
#define CLI_OPTIONS_MESH_H

#include "cli/options/settings.h"

enum { NO_LEVEL = -1 };

/* Derives those left open, and passes all on to settings->solver, with the plate. */
bh_status mesh_resolve(solve_settings *settings, bh_error *error);

/* Once the faces are known: makes the mesh of a plate that varies follow it, and refines it. */
bh_status mesh_lay_lines(solve_settings *settings, bh_error *error);

/* That an option's points lie in the box, and have `extra` numbers after their coordinates. */
bh_status mesh_check_points(const char *name, const tuple_list *points, int extra,
                            const bh_options *box, bh_error *error);

#endif

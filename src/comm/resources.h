/* This rank's share of its node. Both functions are collective. */
#ifndef BH_COMM_RESOURCES_H
#define BH_COMM_RESOURCES_H

#include "comm/team.h"

/* OMP_NUM_THREADS if it is set; else the cores that this rank may run on, each divided among the
 * ranks that may run on it, and at most its share of a control group's CPU quota. Fewer if
 * OpenMP's limits or the process's memory limit ask for that. */
int bh_default_threads(Team *team);

/* Refuses a need that the node, its control group or this process's limit cannot meet. Without it,
 * Linux would grant the memory and kill the job once it is used. */
bh_status bh_check_host_memory(Team *team, double bytes, bh_error *error);

#endif

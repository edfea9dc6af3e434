/* This rank's share of its node. The functions that take the team are collective. */
#ifndef BH_COMM_RESOURCES_H
#define BH_COMM_RESOURCES_H

#include "comm/team.h"

/* OMP_NUM_THREADS if it is set; else the cores that this rank may run on, each divided among the
 * ranks that may run on it, and at most its share of a control group's CPU quota. Fewer if
 * OpenMP's limits or the process's memory limit ask for that. */
int bh_default_threads(Team *team);

/* The cores and the quota of bh_default_threads() alone. */
double bh_share_of_cores(Team *team);

/* Why this thread, and any that it starts, can run on one core only; NULL if it has more. */
const char *bh_why_one_core(void);

/* Whether Linux says that none of this thread's cores is on the NUMA node of a PCI device. */
bool bh_is_far_from(const char *bus_id);

/* Refuses a need that the node, its control group or this process's limit cannot meet. Without it,
 * Linux would grant the memory and kill the job once it is used. */
bh_status bh_check_host_memory(Team *team, double bytes, bh_error *error);

#endif

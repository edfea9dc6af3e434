#ifndef IO_LAUNCH_H
#define IO_LAUNCH_H

#include <stdbool.h>

/* For before MPI_Init(). Returns whether the process runs without a launcher. If so, it has added
 * to the environment what lets MPI start quickly, and beside other such runs. */
bool prepare_to_run_alone(void);

#endif

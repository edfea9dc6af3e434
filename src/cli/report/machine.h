/* What a run had and used of the machine. All functions are collective. */
#ifndef CLI_REPORT_MACHINE_H
#define CLI_REPORT_MACHINE_H

#include "biharm.h"
#include "io/json.h"

typedef struct {
    int hosts;
    int cores; /* that any rank may use, over all hosts */
} machine_size;

machine_size machine_measure(MPI_Comm comm);

/* The distinct names among the ranks' devices, on rank 0. Empty elsewhere. */
json_t *machine_devices(MPI_Comm comm, const char *device);

/* The sum of the ranks' largest resident sizes so far. */
int64_t machine_peak_memory(MPI_Comm comm);

int64_t machine_largest(MPI_Comm comm, int64_t own);

/* The longest that any rank has taken since its own MPI_Wtime() of `start`. */
double machine_seconds_since(MPI_Comm comm, double start);

#endif

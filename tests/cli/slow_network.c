/* Preloaded, this lets each exchange take BIHARM_DELAY_US microseconds or more from its last send
 * on, so work in between still hides it. It also ends a run that posts a misaligned message. */
#include <mpi.h>
#include <sched.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static double arrival;

static void require_alignment(const void *buffer) {
    if ((uintptr_t)buffer % 16 == 0) return;
    (void)fputs("a message does not start on a multiple of 16 bytes\n", stderr);
    abort();
}

int MPI_Irecv(void *buf, int count, MPI_Datatype datatype, int source, int tag, MPI_Comm comm,
              MPI_Request *request) {
    require_alignment(buf);
    return PMPI_Irecv(buf, count, datatype, source, tag, comm, request);
}

int MPI_Isend(const void *buf, int count, MPI_Datatype datatype, int dest, int tag, MPI_Comm comm,
              MPI_Request *request) {
    require_alignment(buf);
    const char *delay = getenv("BIHARM_DELAY_US");
    arrival = PMPI_Wtime() + (delay ? 1e-6 * strtod(delay, NULL) : 0);
    return PMPI_Isend(buf, count, datatype, dest, tag, comm, request);
}

int MPI_Waitall(int count, MPI_Request array_of_requests[], MPI_Status *array_of_statuses) {
    int status = PMPI_Waitall(count, array_of_requests, array_of_statuses);
    while (PMPI_Wtime() < arrival) sched_yield();
    return status;
}

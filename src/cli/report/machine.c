#include "cli/report/machine.h"

#include "io/failure.h"

#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

enum { DEVICE_NAME_BYTES = 128 };

machine_size machine_measure(MPI_Comm comm) {
    MPI_Comm host;
    int rank_on_host;
    MPI_Comm_split_type(comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &host);
    MPI_Comm_rank(host, &rank_on_host);
    cpu_set_t cores;
    CPU_ZERO(&cores);
    sched_getaffinity(0, sizeof cores, &cores);
    MPI_Allreduce(MPI_IN_PLACE, &cores, sizeof cores, MPI_BYTE, MPI_BOR, host);
    MPI_Comm_free(&host);

    int totals[2] = {rank_on_host == 0, rank_on_host == 0 ? CPU_COUNT(&cores) : 0};
    MPI_Allreduce(MPI_IN_PLACE, totals, 2, MPI_INT, MPI_SUM, comm);
    return (machine_size){.hosts = totals[0], .cores = totals[1]};
}

json_t *machine_devices(MPI_Comm comm, const char *device) {
    int rank, ranks;
    MPI_Comm_rank(comm, &rank);
    MPI_Comm_size(comm, &ranks);
    const size_t received = rank == 0 ? (size_t)ranks : 0;
    char own[DEVICE_NAME_BYTES] = "";
    snprintf(own, sizeof own, "%s", device);
    char *names = allocate_or_abort(received * sizeof own);
    MPI_Gather(own, sizeof own, MPI_CHAR, names, sizeof own, MPI_CHAR, 0, comm);

    json_t *devices = json_array();
    for (size_t i = 0; i < received; i++)
        json_append_if_new(devices, json_text(names + i * sizeof own));
    free(names);
    return devices;
}

/* getrusage() would count the launcher's size before exec() too, so it is only the fallback. */
static int64_t peak_kilobytes(void) {
    static const char key[] = "VmHWM:";
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    int64_t peak = usage.ru_maxrss;
    FILE *status = fopen("/proc/self/status", "r");
    if (!status) return peak;
    for (char line[256]; fgets(line, sizeof line, status);)
        if (strncmp(line, key, strlen(key)) == 0) peak = strtoll(line + strlen(key), NULL, 10);
    fclose(status);
    return peak;
}

int64_t machine_peak_memory(MPI_Comm comm) {
    int64_t bytes = peak_kilobytes() * 1024;
    MPI_Allreduce(MPI_IN_PLACE, &bytes, 1, MPI_INT64_T, MPI_SUM, comm);
    return bytes;
}

double machine_seconds_since(MPI_Comm comm, double start) {
    double seconds = MPI_Wtime() - start;
    MPI_Allreduce(MPI_IN_PLACE, &seconds, 1, MPI_DOUBLE, MPI_MAX, comm);
    return seconds;
}

int64_t machine_largest(MPI_Comm comm, int64_t own) {
    MPI_Allreduce(MPI_IN_PLACE, &own, 1, MPI_INT64_T, MPI_MAX, comm);
    return own;
}

#include "comm/resources.h"

#include <ctype.h>
#include <math.h>
#include <omp.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/error.h"
#include "comm/system_limits.h"
#include "cpu/kernels.h"
#include "cpu/pool.h"

static double share_of_cores(Team *team) {
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) != 0) CPU_ZERO(&allowed);
    /* With OMP_PROC_BIND the runtime has already bound this thread to the first of its places. */
    for (int place = 0; place < omp_get_num_places(); place++) {
        int cores[CPU_SETSIZE], count = omp_get_place_num_procs(place);
        if (count > CPU_SETSIZE) continue;
        omp_get_place_proc_ids(place, cores);
        for (int c = 0; c < count; c++) CPU_SET(cores[c], &allowed);
    }
    int users[CPU_SETSIZE];
    for (int c = 0; c < CPU_SETSIZE; c++) users[c] = CPU_ISSET(c, &allowed) != 0;
    bh_team_note(team,
                 MPI_Allreduce(MPI_IN_PLACE, users, CPU_SETSIZE, MPI_INT, MPI_SUM, team->node));
    double cores = 0;
    for (int c = 0; c < CPU_SETSIZE; c++)
        if (CPU_ISSET(c, &allowed)) cores += 1.0 / users[c];
    return cores;
}

static double share_of_quota(Team *team) {
    Quota quota = bh_cpu_quota("");
    MPI_Comm sharers = MPI_COMM_NULL;
    int count = 1;
    bh_team_note(team, MPI_Comm_split(team->node, quota.group, 0, &sharers));
    if (sharers == MPI_COMM_NULL) return quota.cores;
    bh_team_note(team, MPI_Comm_size(sharers, &count));
    bh_team_note(team, MPI_Comm_free(&sharers));
    return quota.cores / count;
}

double bh_share_of_cores(Team *team) {
    double cores = share_of_cores(team);
    return fmin(cores, share_of_quota(team));
}

int bh_default_threads(Team *team) {
    double threads = bh_share_of_cores(team);
    if (getenv("OMP_NUM_THREADS")) threads = omp_get_max_threads();
    if (omp_get_active_level() >= omp_get_max_active_levels()) threads = 1;
    threads = fmin(threads, omp_get_thread_limit());
    /* Most of a limited address space is kept for the mesh. */
    threads = fmin(threads, bh_room_in_process() / 4 / (SCRATCH_BYTES + POOL_STACK_BYTES));
    return (int)fmax(threads + 1e-6, 1);
}

/* A place of OpenMP's that is one core has all of that core's hardware threads. */
static bool is_one_core(const cpu_set_t *cpus) {
    char folder[64];
    cpu_set_t siblings;
    (void)snprintf(folder, sizeof folder, "/sys/devices/system/cpu/cpu%d/topology", sched_getcpu());
    return CPU_COUNT(cpus) == 1 || (bh_read_cpu_list(folder, "thread_siblings_list", &siblings) &&
                                    CPU_EQUAL(cpus, &siblings));
}

const char *bh_why_one_core(void) {
    cpu_set_t own;
    if (sched_getaffinity(0, sizeof own, &own) != 0) return NULL;
    if (omp_get_proc_bind() != omp_proc_bind_false && omp_get_num_places() > 1 && is_one_core(&own))
        return "OpenMP has pinned it, so unset OMP_PROC_BIND and OMP_PLACES";
    return CPU_COUNT(&own) == 1 ? "bind each rank to two cores or more" : NULL;
}

bool bh_is_far_from(const char *bus_id) {
    char folder[64];
    (void)snprintf(folder, sizeof folder, "/sys/bus/pci/devices/%s", bus_id);
    for (char *letter = folder; *letter; letter++) *letter = (char)tolower((unsigned char)*letter);
    cpu_set_t own, near;
    if (sched_getaffinity(0, sizeof own, &own) != 0 ||
        !bh_read_cpu_list(folder, "local_cpulist", &near))
        return false;
    CPU_AND(&own, &own, &near);
    return CPU_COUNT(&own) == 0;
}

bh_status bh_check_host_memory(Team *team, double bytes, bh_error *error) {
    double on_node = bytes, node_room = bh_room_on_node(""), process_room = bh_room_in_process();
    bh_team_note(team, MPI_Allreduce(MPI_IN_PLACE, &on_node, 1, MPI_DOUBLE, MPI_SUM, team->node));
    if (on_node > node_room)
        return BH_FAIL(error, BH_OUT_OF_MEMORY,
                       "the mesh needs %.3g GB of memory on one node, which has %.3g GB free; "
                       "use fewer cells, a lower degree or more nodes",
                       on_node / 1e9, node_room / 1e9);
    if (bytes > process_room)
        return BH_FAIL(error, BH_OUT_OF_MEMORY,
                       "the mesh needs %.3g GB of memory on one rank, whose limit leaves %.3g GB; "
                       "raise `ulimit -v` or `-d`, or use fewer cells or more ranks",
                       bytes / 1e9, process_room / 1e9);
    return BH_OK;
}

/* What Linux lets this process use. `root` goes before every path, and is "" but in tests. Where
 * there is no limit the result is infinite. */
#ifndef BH_COMM_SYSTEM_LIMITS_H
#define BH_COMM_SYSTEM_LIMITS_H

#include <sched.h>
#include <stdbool.h>

/* The tightest CPU quota of the process's control groups and their ancestors. */
typedef struct {
    double cores;
    int group; /* not negative, and the same for processes that share the quota */
} Quota;

Quota bh_cpu_quota(const char *root);

/* The bytes that are free on the node and in the control groups. */
double bh_room_on_node(const char *root);

/* The bytes that `ulimit -v` and `ulimit -d` leave. */
double bh_room_in_process(void);

/* Reads a file with a list of CPUs, such as "0-15,64-79". False if it has none. */
bool bh_read_cpu_list(const char *folder, const char *name, cpu_set_t *cpus);

#endif

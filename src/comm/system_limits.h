/* What Linux lets this process use. `root` goes before every path, and is "" but in tests. Where
 * there is no limit the result is infinite. */
#ifndef BH_COMM_SYSTEM_LIMITS_H
#define BH_COMM_SYSTEM_LIMITS_H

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

#endif

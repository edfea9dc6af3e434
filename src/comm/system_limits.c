#include "comm/system_limits.h"

#include <ctype.h>
#include <limits.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>

enum { LINE = 4096 };

static FILE *open_in(const char *folder, const char *name) {
    char path[2 * LINE];
    return snprintf(path, sizeof path, "%s/%s", folder, name) < LINE ? fopen(path, "r") : NULL;
}

/* Number `index` after `key`, on the first line that starts with the key; or else `otherwise`. */
static double number_in(const char *folder, const char *name, const char *key, int index,
                        double otherwise) {
    FILE *file = open_in(folder, name);
    if (!file) return otherwise;
    double number = otherwise;
    for (char line[LINE]; fgets(line, sizeof line, file);) {
        if (strncmp(line, key, strlen(key)) != 0) continue;
        char *start = NULL, *end = line + strlen(key);
        for (int i = 0; i <= index; i++) {
            start = end;
            number = strtod(start, &end);
        }
        if (end == start) number = otherwise;
        break;
    }
    (void)fclose(file);
    return number;
}

static bool is_listed(const char *word, const char *list) {
    size_t length = strlen(word);
    for (const char *at = list; (at = strstr(at, word)); at += length)
        if ((at == list || at[-1] == ',') && (at[length] == ',' || !at[length])) return true;
    return false;
}

typedef struct {
    bool version_2;
    char name[LINE];   /* within its hierarchy */
    char folder[LINE]; /* where its files are */
    size_t top;        /* the length of the part of `folder` that is the mount point */
} Group;

/* A controller belongs to a hierarchy of version 1, or else to the only one of version 2. */
static bool find_name(const char *root, const char *controller, Group *group) {
    FILE *file = open_in(root, "proc/self/cgroup");
    if (!file) return false;
    bool found = false;
    for (char line[LINE], list[256]; !found && fgets(line, sizeof line, file);) {
        if (sscanf(line, "0::%4095[^\n]", group->name) == 1) group->version_2 = true;
        if (sscanf(line, "%*[^:]:%255[^:]:", list) == 1 && is_listed(controller, list))
            found = sscanf(line, "%*[^:]:%*[^:]:%4095[^\n]", group->name) == 1;
    }
    (void)fclose(file);
    if (found) group->version_2 = false;
    return found || group->version_2;
}

/* In a container, a mount shows only the part of a hierarchy from some group down. */
static bool is_in_mount(const char *root, const char *controller, const char *line, Group *group) {
    char shown[1024], point[1024], type[16], options[256];
    const char *tail = strstr(line, " - ");
    if (!tail || sscanf(line, "%*s %*s %*s %1023s %1023s", shown, point) != 2 ||
        sscanf(tail, " - %15s %*s %255s", type, options) != 2)
        return false;
    if (strcmp(type, group->version_2 ? "cgroup2" : "cgroup") != 0) return false;
    if (!group->version_2 && !is_listed(controller, options)) return false;
    size_t hidden = strcmp(shown, "/") == 0 ? 0 : strlen(shown);
    if (strncmp(group->name, shown, hidden) != 0) return false;
    const char *below = group->name + hidden;
    if (*below && *below != '/') return false;
    group->top = strlen(root) + strlen(point);
    return snprintf(group->folder, LINE, "%s%s%s", root, point, below) < LINE;
}

static bool find_group(const char *root, const char *controller, Group *group) {
    *group = (Group){0};
    FILE *file = find_name(root, controller, group) ? open_in(root, "proc/self/mountinfo") : NULL;
    if (!file) return false;
    bool found = false;
    for (char line[LINE]; !found && fgets(line, sizeof line, file);)
        found = is_in_mount(root, controller, line, group);
    (void)fclose(file);
    return found;
}

static bool go_to_parent(Group *group) {
    char *slash = strrchr(group->folder + group->top, '/');
    if (slash) *slash = '\0';
    return slash != NULL;
}

Quota bh_cpu_quota(const char *root) {
    Quota least = {INFINITY, 0};
    Group group;
    for (bool more = find_group(root, "cpu", &group); more; more = go_to_parent(&group)) {
        const char *folder = group.folder;
        double time = number_in(folder, group.version_2 ? "cpu.max" : "cpu.cfs_quota_us", "", 0, 0);
        double period = group.version_2 ? number_in(folder, "cpu.max", "", 1, 0)
                                        : number_in(folder, "cpu.cfs_period_us", "", 0, 0);
        struct stat status;
        if (time > 0 && period > 0 && time / period <= least.cores && stat(folder, &status) == 0)
            least = (Quota){time / period, (int)(status.st_ino % INT_MAX)};
    }
    return least;
}

/* Cached files do not count as used. */
double bh_room_on_node(const char *root) {
    double room = 1024 * number_in(root, "proc/meminfo", "MemAvailable:", 0, INFINITY);
    Group group;
    for (bool more = find_group(root, "memory", &group); more; more = go_to_parent(&group)) {
        const char *limit = group.version_2 ? "memory.max" : "memory.limit_in_bytes";
        const char *used = group.version_2 ? "anon " : "total_rss ";
        room = fmin(room, number_in(group.folder, limit, "", 0, INFINITY) -
                              number_in(group.folder, "memory.stat", used, 0, 0));
    }
    return room;
}

static double room_under(int resource, const char *used) {
    struct rlimit limit;
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return INFINITY;
    return (double)limit.rlim_cur - 1024 * number_in("/proc/self", "status", used, 0, 0);
}

double bh_room_in_process(void) {
    return fmin(room_under(RLIMIT_AS, "VmSize:"), room_under(RLIMIT_DATA, "VmData:"));
}

bool bh_read_cpu_list(const char *folder, const char *name, cpu_set_t *cpus) {
    CPU_ZERO(cpus);
    FILE *file = open_in(folder, name);
    if (!file) return false;
    char line[LINE];
    for (char *at = fgets(line, sizeof line, file); at && isdigit((unsigned char)*at);) {
        long first = strtol(at, &at, 10), last = *at == '-' ? strtol(at + 1, &at, 10) : first;
        for (long cpu = first; cpu <= last && cpu < CPU_SETSIZE; cpu++) CPU_SET(cpu, cpus);
        at += *at == ',';
    }
    (void)fclose(file);
    return CPU_COUNT(cpus) > 0;
}

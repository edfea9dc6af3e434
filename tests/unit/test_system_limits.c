/* Control groups, on made-up trees in the kernel's formats. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include <ftw.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "comm/system_limits.h"

static char root[32];

static int make_root(void **state) {
    (void)state;
    (void)snprintf(root, sizeof root, "groups.XXXXXX");
    return mkdtemp(root) == NULL;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk) {
    (void)status, (void)type, (void)walk;
    return remove(path);
}

static int remove_root(void **state) {
    (void)state;
    return nftw(root, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

static void put(const char *name, const char *text) {
    char path[256];
    (void)snprintf(path, sizeof path, "%s/%s", root, name);
    for (char *slash = path; (slash = strchr(slash, '/')); *slash++ = '/') {
        *slash = '\0';
        (void)mkdir(path, 0700);
    }
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    assert_true(fputs(text, file) >= 0 && fclose(file) == 0);
}

static void no_groups(void **state) {
    (void)state;
    assert_true(isinf(bh_cpu_quota(root).cores) && isinf(bh_room_on_node(root)));
}

static void nested_version_2(void **state) {
    (void)state;
    put("proc/self/cgroup", "0::/user/job/a\n");
    put("proc/self/mountinfo", "22 1 8:1 / / rw - ext4 /dev/sda1 rw\n"
                               "30 22 0:26 / /cg rw shared:4 - cgroup2 cgroup2 rw,nsdelegate\n");
    put("cg/user/job/a/cpu.max", "max 100000\n");
    assert_true(isinf(bh_cpu_quota(root).cores));
    put("cg/user/job/a/cpu.max", "400000 100000\n");
    Quota own = bh_cpu_quota(root);
    put("cg/user/cpu.max", "125000 50000\n");
    Quota shared = bh_cpu_quota(root);
    assert_true(own.cores == 4 && shared.cores == 2.5 && own.group != shared.group);
    put("proc/self/cgroup", "0::/user/job/b\n");
    assert_int_equal(bh_cpu_quota(root).group, shared.group);
    put("proc/self/cgroup", "0::/\n");
    put("cg/cpu.max", "50000 100000\n");
    assert_true(bh_cpu_quota(root).cores == 0.5);

    put("proc/meminfo", "MemTotal: 90 kB\nMemAvailable: 8 kB\n");
    assert_true(bh_room_on_node(root) == 8192);
    put("cg/memory.max", "5000\n");
    put("cg/memory.stat", "anon 1000\nfile 3000\n");
    assert_true(bh_room_on_node(root) == 4000);
}

static void version_1_in_a_container(void **state) {
    (void)state;
    put("proc/self/cgroup",
        "5:cpuset:/other\n4:memory:/docker/1\n3:cpuacct,cpu:/docker/1/job\n0::/\n");
    put("proc/self/mountinfo", "31 22 0:27 / /cg/unified rw - cgroup2 cgroup2 rw\n"
                               "32 22 0:28 / /cg/cpuset rw - cgroup cgroup rw,cpuset\n"
                               "33 22 0:29 /docker/1 /cg/both rw - cgroup cgroup rw,cpuacct,cpu\n"
                               "34 22 0:30 /docker/1 /cg/memory rw - cgroup cgroup rw,memory\n");
    put("cg/both/cpu.cfs_period_us", "100000\n");
    put("cg/both/job/cpu.cfs_period_us", "10000\n");
    put("cg/both/job/cpu.cfs_quota_us", "-1\n");
    assert_true(isinf(bh_cpu_quota(root).cores));
    put("cg/both/cpu.cfs_quota_us", "300000\n");
    assert_true(bh_cpu_quota(root).cores == 3);
    put("cg/both/job/cpu.cfs_quota_us", "20000\n");
    assert_true(bh_cpu_quota(root).cores == 2);

    put("cg/memory/memory.limit_in_bytes", "5000\n");
    put("cg/memory/memory.stat", "rss 1\ntotal_rss 2000\n");
    assert_true(bh_room_on_node(root) == 3000);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(no_groups, make_root, remove_root),
        cmocka_unit_test_setup_teardown(nested_version_2, make_root, remove_root),
        cmocka_unit_test_setup_teardown(version_1_in_a_container, make_root, remove_root)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

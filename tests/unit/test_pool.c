/* The threads of the CPU back end. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include <semaphore.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "cpu/pool.h"

enum { THREADS = 5 };

static void count(int part, void *job) {
    ((int *)job)[part]++;
}

static Pool *open_pool(void) {
    int threads = THREADS;
    Pool *pool = bh_pool_open(&threads);
    assert_int_equal(threads, THREADS);
    return pool;
}

static void each_part_runs_once(void **state) {
    (void)state;
    const char *policies[] = {"", "PASSIVE", "active"};
    for (int p = 0; p < 3; p++) {
        setenv("OMP_WAIT_POLICY", policies[p], 1);
        Pool *pool = open_pool();
        for (int run = 0; run < 2000; run++) {
            int counts[THREADS] = {0}, parts = 1 + run % THREADS;
            bh_pool_run(pool, parts, count, counts);
            for (int part = 0; part < THREADS; part++) assert_int_equal(counts[part], part < parts);
        }
        bh_pool_close(pool);
    }
    unsetenv("OMP_WAIT_POLICY");
}

/* The first part ends only when all others have begun, which takes other threads. */
static void meet(int part, void *job) {
    if (part > 0) sem_post(job);
    for (int other = 1; part == 0 && other < THREADS; other++) sem_wait(job);
}

static void parts_run_side_by_side(void **state) {
    (void)state;
    Pool *pool = open_pool();
    sem_t begun;
    sem_init(&begun, 0, 0);
    for (int run = 0; run < 20; run++) bh_pool_run(pool, THREADS, meet, &begun);
    int left = -1;
    sem_getvalue(&begun, &left);
    assert_int_equal(left, 0);
    bh_pool_close(pool);
}

/* A forked child has none of the workers, which is as if they never got a core. */
static void absent_workers_hold_nothing_up(void **state) {
    (void)state;
    Pool *pool = open_pool();
    pid_t child = fork();
    if (child == 0) {
        alarm(20);
        int counts[THREADS] = {0}, right = 0;
        bh_pool_run(pool, THREADS, count, counts);
        for (int part = 0; part < THREADS; part++) right += counts[part] == 1;
        _exit(right != THREADS);
    }
    int status = -1;
    waitpid(child, &status, 0);
    assert_int_equal(status, 0);
    bh_pool_close(pool);
}

int main(void) {
    alarm(600);
    const struct CMUnitTest tests[] = {cmocka_unit_test(each_part_runs_once),
                                       cmocka_unit_test(parts_run_side_by_side),
                                       cmocka_unit_test(absent_workers_hold_nothing_up)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

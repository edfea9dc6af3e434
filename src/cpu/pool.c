#include "cpu/pool.h"

#include <omp.h>
#include <pthread.h>
#include <sched.h>
#include <semaphore.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

enum { CACHE_LINE = 64 };

typedef struct {
    _Alignas(CACHE_LINE) sem_t offer; /* whoever takes it does this worker's part */
    Pool *pool;
    pthread_t thread;
} Worker;

struct Pool {
    void (*work)(int part, void *job); /* NULL ends the workers */
    void *job;
    double spin_seconds;
    int threads;
    atomic_int callers_core; /* at its last job */
    _Alignas(CACHE_LINE) sem_t finished;
    Worker workers[]; /* by part; the first is the caller */
};

/* By default a thread spins for about as long as it would take to wake it. */
static double spin_seconds(void) {
    const char *policy = getenv("OMP_WAIT_POLICY");
    if (policy && strcasestr(policy, "passive")) return 0;
    return policy && strcasestr(policy, "active") ? 0.1 : 50e-6;
}

static void relax(void) {
#if defined(__x86_64__)
    __builtin_ia32_pause();
#elif defined(__aarch64__)
    __asm__ volatile("yield");
#endif
}

static void await(sem_t *semaphore, double spin) {
    for (double until = omp_get_wtime() + spin; omp_get_wtime() < until; relax())
        if (sem_trywait(semaphore) == 0) return;
    while (sem_wait(semaphore) != 0) continue; /* a signal came */
}

/* False at the end. To spin on the caller's core would only keep the next offer from coming. */
static bool await_offer(Pool *pool, Worker *worker) {
    await(&worker->offer, sched_getcpu() == pool->callers_core ? 0 : pool->spin_seconds);
    return pool->work != NULL;
}

static void *serve(void *argument) {
    Worker *worker = argument;
    Pool *pool = worker->pool;
    while (await_offer(pool, worker)) {
        pool->work((int)(worker - pool->workers), pool->job);
        sem_post(&pool->finished);
    }
    return NULL;
}

void bh_pool_run(Pool *pool, int parts, void (*work)(int part, void *job), void *job) {
    pool->work = work;
    pool->job = job;
    if (parts > 1) pool->callers_core = sched_getcpu();
    for (int part = 1; part < parts; part++) sem_post(&pool->workers[part].offer);
    work(0, job);
    /* A worker that has not begun by now has no core, or is slow to wake. */
    int begun = 0;
    for (int part = parts - 1; part > 0; part--) {
        if (sem_trywait(&pool->workers[part].offer) == 0)
            work(part, job);
        else
            begun++;
    }
    while (begun-- > 0) await(&pool->finished, pool->spin_seconds);
}

/* Follows OMP_PROC_BIND and OMP_PLACES. A new thread would inherit the caller's single place. */
static void bind_to_place(pthread_t thread, int index, int threads) {
    enum { BIND_TO_PRIMARY = 2 }; /* OpenMP 5.1 renamed it */
    int policy = omp_get_proc_bind(), places = omp_get_num_places();
    if (policy == omp_proc_bind_false || policy == BIND_TO_PRIMARY || places == 0) return;
    bool spread = policy == omp_proc_bind_spread || threads > places;
    int first = omp_get_place_num() < 0 ? 0 : omp_get_place_num();
    int place = (first + (spread ? index * places / threads : index)) % places;
    int cores[CPU_SETSIZE], count = omp_get_place_num_procs(place);
    if (count > CPU_SETSIZE) return;
    omp_get_place_proc_ids(place, cores);
    cpu_set_t set;
    CPU_ZERO(&set);
    for (int c = 0; c < count; c++) CPU_SET(cores[c], &set);
    (void)pthread_setaffinity_np(thread, sizeof set, &set);
}

static bool start_worker(Pool *pool, Worker *worker) {
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0) return false;
    (void)pthread_attr_setstacksize(&attributes, POOL_STACK_BYTES);
    worker->pool = pool;
    sem_init(&worker->offer, 0, 0);
    bool started = pthread_create(&worker->thread, &attributes, serve, worker) == 0;
    if (!started) sem_destroy(&worker->offer);
    pthread_attr_destroy(&attributes);
    return started;
}

/* Workers inherit this mask, so signals from outside go to the caller's own threads. */
static void block_outside_signals(sigset_t *before) {
    sigset_t blocked;
    sigfillset(&blocked);
    const int own[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGPROF};
    for (size_t s = 0; s < sizeof own / sizeof *own; s++) sigdelset(&blocked, own[s]);
    pthread_sigmask(SIG_BLOCK, &blocked, before);
}

Pool *bh_pool_open(int *threads) {
    Pool *pool = aligned_alloc(CACHE_LINE, sizeof *pool + *threads * sizeof(Worker));
    if (!pool) return NULL;
    *pool = (Pool){.spin_seconds = spin_seconds(), .threads = 1};
    sem_init(&pool->finished, 0, 0);
    sigset_t mask;
    block_outside_signals(&mask);
    while (pool->threads < *threads && start_worker(pool, &pool->workers[pool->threads]))
        pool->threads++;
    pthread_sigmask(SIG_SETMASK, &mask, NULL);
    for (int t = 1; t < pool->threads; t++)
        bind_to_place(pool->workers[t].thread, t, pool->threads);
    *threads = pool->threads;
    return pool;
}

void bh_pool_close(Pool *pool) {
    pool->work = NULL;
    for (int t = 1; t < pool->threads; t++) sem_post(&pool->workers[t].offer);
    for (int t = 1; t < pool->threads; t++) {
        pthread_join(pool->workers[t].thread, NULL);
        sem_destroy(&pool->workers[t].offer);
    }
    sem_destroy(&pool->finished);
    free(pool);
}

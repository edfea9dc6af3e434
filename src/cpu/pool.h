/* Threads that work beside the caller's. An OpenMP runtime would not do: it ends the process if a
 * thread cannot start, a library cannot choose how it waits, and every region waits for all its
 * threads, even for one that has lost its core to another program. */
#ifndef BH_CPU_POOL_H
#define BH_CPU_POOL_H

enum { POOL_STACK_BYTES = 4 << 20 };

typedef struct Pool Pool;

/* `threads` counts the caller's, and is lowered to the number that the system allows. NULL if there
 * is no memory. */
Pool *bh_pool_open(int *threads);
void bh_pool_close(Pool *pool);

/* Calls `work` once for each part, of which there may be as many as threads, and waits for all. */
void bh_pool_run(Pool *pool, int parts, void (*work)(int part, void *job), void *job);

#endif

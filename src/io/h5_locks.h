/* HDF5 locks the files that it reads, to keep writers away, and fails on a file system that has no
 * locks. So the program does that locking itself, where it can. All functions are local. */
#ifndef IO_H5_LOCKS_H
#define IO_H5_LOCKS_H

#include "biharm.h"

#include <stdbool.h>

/* For before HDF5 starts. Unless this is called, or if the user has set HDF5_USE_FILE_LOCKING,
 * locking is left to HDF5. */
void h5_take_over_locking(void);

/* Refuses a file that a writer has locked. Else *lock is for h5_unlock(). */
bh_status h5_lock(const char *file, int *lock, bh_error *error);
void h5_unlock(int lock);

/* Whether a writer has locked another file that the dataset takes values from. If so, says it. */
bool h5_source_is_locked(const char *file, const char *dataset, bh_error *why);

/* For a file that HDF5 could not open: fails if its locking is the cause. */
bh_status h5_blame_locks(const char *file, bh_error *error);

#endif

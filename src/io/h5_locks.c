#include "io/h5_locks.h"

#include "io/failure.h"
#include "io/h5_references.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

/* Unlike H5Pset_file_locking(), this also reaches older releases, and the HDF5 in libnetcdf. */
#define SWITCH "HDF5_USE_FILE_LOCKING"

static bool locking_is_ours;

void h5_take_over_locking(void) {
    if (!getenv(SWITCH)) locking_is_ours = setenv(SWITCH, "FALSE", false) == 0;
}

/* Returns 0 or the errno of flock(). A file that cannot be opened is for HDF5 to complain of. */
static int share(const char *file, int *lock) {
    *lock = open(file, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (*lock < 0 || flock(*lock, LOCK_SH | LOCK_NB) == 0) return 0;
    const int cause = errno;
    close(*lock);
    *lock = -1;
    return cause;
}

static bh_status refuse_locked(const char *file, bh_error *error) {
    return fail(error, BH_BAD_INPUT,
                "'%.600s' is locked by a program that has it open for writing; close it there, or "
                "wait until that program ends",
                file);
}

bh_status h5_lock(const char *file, int *lock, bh_error *error) {
    *lock = -1;
    return locking_is_ours && share(file, lock) == EWOULDBLOCK ? refuse_locked(file, error) : BH_OK;
}

void h5_unlock(int lock) {
    if (lock >= 0) close(lock);
}

static bool is_locked(const char *file, void *why) {
    int lock;
    const bh_status status = h5_lock(file, &lock, why);
    h5_unlock(lock);
    return status != BH_OK;
}

bool h5_source_is_locked(const char *file, const char *dataset, bh_error *why) {
    return locking_is_ours && h5_refers_to(file, dataset, is_locked, why);
}

bh_status h5_blame_locks(const char *file, bh_error *error) {
    const char *choice = getenv(SWITCH);
    if (choice && strcmp(choice, "FALSE") == 0) return BH_OK;
    int lock;
    const int cause = share(file, &lock);
    h5_unlock(lock);
    if (cause == 0) return BH_OK;
    if (cause == EWOULDBLOCK) return refuse_locked(file, error);
    return fail(error, BH_BAD_INPUT,
                "cannot open '%.600s', perhaps because its file system has no locks (%s); "
                "set " SWITCH "=FALSE",
                file, strerror(cause));
}

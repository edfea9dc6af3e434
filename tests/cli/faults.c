/* Preloaded into the program, this makes trouble for its unfinished output file at an exact
 * moment, with no need for root. BIHARM_FAULT chooses:
 *
 *   fills-during-solve   the disk has room at the first check, and none at the next
 *   fills-during-write   the disk takes no reservations, and refuses large writes
 *   a signal's number    the signal arrives with the first large write
 *
 * Apart from that, BIHARM_LOCK_ERRNO makes every flock() fail with that number, as on a file system
 * without locks. */
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/uio.h>
#include <unistd.h>

enum { LARGE_BYTES = 1 << 14 }; /* the solution, and nothing else in the tests' files */

#define REAL(function) ((__typeof__(&(function)))dlsym(RTLD_NEXT, #function))

static const char *fault_for(int descriptor) {
    char link[64], path[PATH_MAX] = "";
    snprintf(link, sizeof link, "/proc/self/fd/%d", descriptor);
    const char *fault = getenv("BIHARM_FAULT");
    return fault && readlink(link, path, sizeof path - 1) > 0 && strstr(path, ".part") ? fault : "";
}

static int fail_with(int cause) {
    errno = cause;
    return -1;
}

static bool refuses_write(int descriptor, size_t bytes) {
    if (bytes < LARGE_BYTES) return false;
    const char *fault = fault_for(descriptor);
    const int signal_number = (int)strtol(fault, NULL, 10);
    if (signal_number > 0) raise(signal_number);
    return strcmp(fault, "fills-during-write") == 0;
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): glibc's are reserved names */
int fallocate(int descriptor, int mode, off_t offset, off_t length) {
    static int reservations;
    const char *fault = fault_for(descriptor);
    if (strcmp(fault, "fills-during-write") == 0) return fail_with(EOPNOTSUPP);
    if (strcmp(fault, "fills-during-solve") == 0 && ++reservations > 1) return fail_with(ENOSPC);
    return REAL(fallocate)(descriptor, mode, offset, length);
}

int flock(int descriptor, int operation) {
    const char *cause = getenv("BIHARM_LOCK_ERRNO");
    return cause ? fail_with((int)strtol(cause, NULL, 10)) : REAL(flock)(descriptor, operation);
}

ssize_t pwrite(int descriptor, const void *data, size_t bytes, off_t offset) {
    if (refuses_write(descriptor, bytes)) return fail_with(ENOSPC);
    return REAL(pwrite)(descriptor, data, bytes, offset);
}

ssize_t pwritev(int descriptor, const struct iovec *pieces, int count, off_t offset) {
    size_t bytes = 0;
    for (int i = 0; i < count; i++) bytes += pieces[i].iov_len;
    if (refuses_write(descriptor, bytes)) return fail_with(ENOSPC);
    return REAL(pwritev)(descriptor, pieces, count, offset);
}
/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */

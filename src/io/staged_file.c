#include "io/staged_file.h"

#include "io/failure.h"
#include "io/same_file.h"
#include "io/signals.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <time.h>
#include <unistd.h>

static void append_remedy(const staged_file *file, int cause, bh_error *error) {
    if (cause == ENOSPC || cause == EDQUOT)
        append_message(error, "free some space, write elsewhere or %s", file->advice->to_shrink);
    else if (cause == EFBIG)
        append_message(error, "raise the limit on file size (ulimit -f), write elsewhere or %s",
                       file->advice->to_shrink);
    else if (cause == ENOENT)
        append_message(error, "create its folder or choose another path");
    else if (cause == EISDIR)
        append_message(error, "name a file, such as %s", file->advice->example);
    else
        append_message(error, "choose a path that you can write to");
}

bh_status staged_file_fail(const staged_file *file, int cause, bh_error *error) {
    fail(error, BH_FAILED, "cannot write '%.600s': %s; ", file->name, strerror(cause));
    append_remedy(file, cause, error);
    return BH_FAILED;
}

/* Renaming would replace a link, a device or a read-only file without complaint. */
static bh_status find_target(staged_file *file, bh_error *error) {
    struct stat older;
    if (stat(file->name, &older) != 0) {
        if (errno != ENOENT || !follow_links(file->name, file->target))
            return staged_file_fail(file, errno, error);
        if (file->target[strlen(file->target) - 1] == '/')
            return staged_file_fail(file, EISDIR, error);
        return BH_OK;
    }
    if (S_ISDIR(older.st_mode)) return staged_file_fail(file, EISDIR, error);
    if (!S_ISREG(older.st_mode))
        return fail(error, BH_FAILED,
                    "cannot write '%s': Not a regular file; name a file, such as %s", file->name,
                    file->advice->example);
    if (access(file->name, W_OK) != 0 || !realpath(file->name, file->target))
        return staged_file_fail(file, errno, error);
    return BH_OK;
}

/* Returns 0 or an errno. Asking first keeps a hopeless request from filling the disk for a moment,
 * and is all that can be done on a file system without reservations. */
static int reserve(int descriptor, int64_t bytes) {
    if (bytes == 0) return 0;
    struct statvfs disk;
    if (fstatvfs(descriptor, &disk) == 0 && disk.f_blocks > 0 &&
        (double)disk.f_bavail * (double)disk.f_frsize < (double)bytes)
        return ENOSPC;
    if (fallocate(descriptor, 0, 0, bytes) == 0) return 0;
    if (errno != EOPNOTSUPP && errno != ENOSYS) return errno;
    return ftruncate(descriptor, bytes) == 0 ? 0 : errno;
}

static bh_status name_temporary(staged_file *file, bh_error *error) {
    char copy[PATH_MAX], folder[PATH_MAX];
    memcpy(copy, file->target, sizeof copy);
    if (!realpath(dirname(copy), folder)) return staged_file_fail(file, errno, error);
    struct timespec now; /* hosts that share a folder may have equal process numbers */
    clock_gettime(CLOCK_REALTIME, &now);
    const int length = snprintf(file->temporary, PATH_MAX, "%s/.biharm-%d-%ld.part", folder,
                                getpid(), now.tv_nsec);
    return length < PATH_MAX ? BH_OK : staged_file_fail(file, ENAMETOOLONG, error);
}

static bh_status create(staged_file *file, int64_t bytes, bh_error *error) {
    TRY(find_target(file, error));
    TRY(name_temporary(file, error));
    remove_on_termination(file->temporary);
    file->descriptor = open(file->temporary, O_WRONLY | O_CREAT | O_EXCL, 0666);
    if (file->descriptor < 0) return staged_file_fail(file, errno, error);
    const int cause = reserve(file->descriptor, bytes);
    if (cause == 0) return BH_OK;
    const bh_status status = staged_file_fail(file, cause, error);
    append_message(error, " (it needs %.1f MB)", (double)bytes / 1e6);
    return status;
}

static bh_status join(staged_file *file, bh_error *error) {
    MPI_Bcast(file->temporary, PATH_MAX, MPI_CHAR, 0, file->comm);
    if (file->rank == 0) return BH_OK;
    remove_on_termination(file->temporary);
    file->descriptor = open(file->temporary, O_WRONLY);
    if (file->descriptor >= 0) return BH_OK;
    return fail(error, BH_FAILED,
                "cannot write '%s' from rank %d: %s; choose a folder that all nodes share",
                file->name, file->rank, strerror(errno));
}

bh_status staged_file_open_with_advice(staged_file *file, MPI_Comm comm, const char *name,
                                       int64_t bytes, const staged_file_advice *advice,
                                       bh_error *error) {
    *file = (staged_file){.comm = comm, .name = name, .descriptor = -1, .advice = advice};
    MPI_Comm_rank(comm, &file->rank);
    bh_status status = agree(comm, file->rank == 0 ? create(file, bytes, error) : BH_OK, error);
    if (status == BH_OK) status = agree(comm, join(file, error), error);
    if (status != BH_OK) staged_file_discard(file);
    return status;
}

bh_status staged_file_open(staged_file *file, MPI_Comm comm, const char *name, int64_t bytes,
                           bh_error *error) {
    static const staged_file_advice advice = {.example = "run.h5",
                                              .to_shrink = "use --no-solution"};
    return staged_file_open_with_advice(file, comm, name, bytes, &advice, error);
}

static bh_status write_at(const staged_file *file, int64_t offset, const char *data, size_t bytes,
                          bh_error *error) {
    for (size_t done = 0; done < bytes;) {
        const ssize_t written =
            pwrite(file->descriptor, data + done, bytes - done, offset + (int64_t)done);
        if (written < 0) return staged_file_fail(file, errno, error);
        done += (size_t)written;
    }
    return BH_OK;
}

bh_status staged_file_append(staged_file *file, const void *data, size_t bytes, bh_error *error) {
    TRY(write_at(file, file->appended, data, bytes, error));
    file->appended += (int64_t)bytes;
    return BH_OK;
}

bh_status staged_file_trim(const staged_file *file, bh_error *error) {
    if (ftruncate(file->descriptor, file->appended) == 0) return BH_OK;
    return staged_file_fail(file, errno, error);
}

static bh_status write_durably(const staged_file *file, const char *data, size_t bytes,
                               bh_error *error) {
    TRY(write_at(file, 0, data, bytes, error));
    return fsync(file->descriptor) == 0 ? BH_OK : staged_file_fail(file, errno, error);
}

bh_status staged_file_write(const staged_file *file, const void *data, size_t bytes,
                            bh_error *error) {
    /* Other nodes see the bytes only once they have left this one's cache. */
    const bh_status status = file->rank == 0 ? write_durably(file, data, bytes, error) : BH_OK;
    return agree(file->comm, status, error);
}

static bh_status replace_target(const staged_file *file, bh_error *error) {
    struct stat older;
    if (stat(file->target, &older) == 0) fchmod(file->descriptor, older.st_mode & ACCESSPERMS);
    if (rename(file->temporary, file->target) != 0) return staged_file_fail(file, errno, error);
    return BH_OK;
}

bh_status staged_file_commit(staged_file *file, bh_error *error) {
    bh_status status = fsync(file->descriptor) == 0 ? BH_OK : staged_file_fail(file, errno, error);
    status = agree(file->comm, status, error);
    if (status == BH_OK && file->rank == 0) status = replace_target(file, error);
    staged_file_discard(file);
    return agree(file->comm, status, error);
}

void staged_file_discard(staged_file *file) {
    if (file->descriptor >= 0) {
        close(file->descriptor);
        if (file->rank == 0) unlink(file->temporary);
    }
    remove_on_termination(NULL);
}

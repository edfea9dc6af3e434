/* A file that appears under its name only once it is complete. Until then it has a hidden name in
 * the same folder, and is removed if the process is asked to end. One can be open at a time. */
#ifndef IO_STAGED_FILE_H
#define IO_STAGED_FILE_H

#include "biharm.h"

#include <limits.h>

/* For the remedies in messages. */
typedef struct {
    const char *example;   /* of a good name */
    const char *to_shrink; /* what the user can do to make the file smaller */
} staged_file_advice;

typedef struct {
    MPI_Comm comm;
    int rank;
    const char *name;         /* as the user gave it */
    char target[PATH_MAX];    /* the name with links followed; on rank 0 */
    char temporary[PATH_MAX]; /* where to write; an absolute path */
    int descriptor;
    int64_t appended; /* bytes */
    const staged_file_advice *advice;
} staged_file;

/* Collective. Creates an empty file that every rank can write, and reserves `bytes` of disk for it.
 * On failure there is nothing to discard. */
bh_status staged_file_open(staged_file *file, MPI_Comm comm, const char *name, int64_t bytes,
                           bh_error *error);

/* The same, for a file other than that of --output. */
bh_status staged_file_open_with_advice(staged_file *file, MPI_Comm comm, const char *name,
                                       int64_t bytes, const staged_file_advice *advice,
                                       bh_error *error);

/* Local, for a file that one rank writes from start to end. The second gives back the rest of the
 * reservation. */
bh_status staged_file_append(staged_file *file, const void *data, size_t bytes, bh_error *error);
bh_status staged_file_trim(const staged_file *file, bh_error *error);

/* Collective. Writes rank 0's bytes at the start of the file. */
bh_status staged_file_write(const staged_file *file, const void *data, size_t bytes,
                            bh_error *error);

/* Collective. Brings every rank's writes to the disk and gives the file its name, or else discards
 * it. */
bh_status staged_file_commit(staged_file *file, bh_error *error);

/* Collective. */
void staged_file_discard(staged_file *file);

/* Local. Explains an errno that writing the file has met. */
bh_status staged_file_fail(const staged_file *file, int cause, bh_error *error);

#endif

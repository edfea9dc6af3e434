#include "io/failure.h"

#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Names and quoted text must neither break the line nor steer the terminal. */
static void mask_controls(char *text) {
    for (unsigned char *byte = (unsigned char *)text; *byte; byte++) {
        if (byte[0] == 0xc2 && byte[1] >= 0x80 && byte[1] < 0xa0) byte[0] = byte[1] = '?';
        if (*byte == '\t') *byte = ' ';
        if (*byte < ' ' || *byte == 0x7f) *byte = '?';
    }
}

bh_status fail(bh_error *error, bh_status status, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    mask_controls(error->message);
    return status;
}

void append_message(bh_error *error, const char *format, ...) {
    const size_t used = strlen(error->message);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message + used, sizeof error->message - used, format, arguments);
    va_end(arguments);
    mask_controls(error->message + used);
}

bh_status agree(MPI_Comm comm, bh_status status, bh_error *error) {
    int rank;
    MPI_Comm_rank(comm, &rank);
    int first_failed = status == BH_OK ? INT_MAX : rank;
    MPI_Allreduce(MPI_IN_PLACE, &first_failed, 1, MPI_INT, MPI_MIN, comm);
    if (first_failed == INT_MAX) return status;

    int shared = (int)status;
    MPI_Bcast(&shared, 1, MPI_INT, first_failed, comm);
    MPI_Bcast(error->message, sizeof error->message, MPI_CHAR, first_failed, comm);
    return (bh_status)shared;
}

void *allocate_or_abort(size_t bytes) {
    void *memory = malloc(bytes > 0 ? bytes : 1);
    if (memory) return memory;
    fputs("biharm: error: out of memory; use a smaller mesh or more nodes\n", stderr);
    MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
    abort();
}

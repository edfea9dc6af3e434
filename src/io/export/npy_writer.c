/* NumPy's format, version 1.0: a line of text that describes the array, and then its bytes. */
#include "io/export/format.h"
#include "io/slabs.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

enum { PREFIX_BYTES = 10, HEADER_BYTES = 128 }; /* the data start at a multiple of 64 */

static bh_status begin(grid_writer *writer, bh_error *error) {
    const int64_t *count = writer->grid->count;
    char layers[24] = "", description[2 * HEADER_BYTES];
    if (writer->grid->dim == 3) snprintf(layers, sizeof layers, "%" PRId64 ", ", count[2]);
    const int length =
        snprintf(description, sizeof description,
                 "{'descr': '%cf8', 'fortran_order': False, 'shape': (%s%" PRId64 ", %" PRId64 ")}",
                 __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? '>' : '<', layers, count[1], count[0]);

    char header[HEADER_BYTES] = {
        '\x93', 'N', 'U', 'M', 'P', 'Y', 1, 0, HEADER_BYTES - PREFIX_BYTES};
    memset(header + PREFIX_BYTES, ' ', HEADER_BYTES - PREFIX_BYTES);
    memcpy(header + PREFIX_BYTES, description, (size_t)length);
    header[HEADER_BYTES - 1] = '\n';
    return staged_file_append(&writer->file, header, sizeof header, error);
}

static bh_status put(grid_writer *writer, const grid_slab *slab, bh_error *error) {
    return staged_file_append(&writer->file, slab->values[BH_DEFLECTION],
                              block_nodes(&slab->block) * sizeof(double), error);
}

static bh_status end(grid_writer *writer, bh_status status, bh_error *error) {
    return status == BH_OK ? staged_file_trim(&writer->file, error) : status;
}

const grid_format npy_format = {
    .extension = ".npy",
    .bytes_per_value = sizeof(double),
    .begin = begin,
    .put = put,
    .end = end,
};

/* From a report to the part of an HDF5 file that rank 0 writes, for any command. */
#ifndef IO_REPORT_IMAGE_H
#define IO_REPORT_IMAGE_H

#include "biharm.h"
#include "io/json.h"

typedef struct {
    void *data; /* for the owner to free; NULL but on rank 0 */
    size_t bytes;
} file_image;

/* Local. A group, in the form that h5_image_create() takes. It takes over the attributes. */
json_t *group_with(json_t *attributes);

/* Local. What every file has: the root's attributes, and /config. */
json_t *root_group(const json_t *report);

/* Collective. Encodes rank 0's tree for the file of that name, and releases every rank's tree. */
bh_status encode_tree(MPI_Comm comm, const char *name, json_t *tree, file_image *image,
                      bh_error *error);

#endif

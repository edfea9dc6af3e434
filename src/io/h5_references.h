/* The other files that an HDF5 file takes values from: through external links, as virtual sources
 * or as external storage. */
#ifndef IO_H5_REFERENCES_H
#define IO_H5_REFERENCES_H

#include <stdbool.h>

typedef bool path_test(const char *path, void *context);

/* Local. Whether the test holds for any of them. A NULL dataset stands for all datasets. Where
 * HDF5 would search several folders for a source, the files in all of them count. */
bool h5_refers_to(const char *file, const char *dataset, path_test *test, void *context);

#endif

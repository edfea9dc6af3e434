/* The XDMF file that lets ParaView and VisIt open a run's HDF5 file. */
#ifndef IO_XDMF_H
#define IO_XDMF_H

#include "biharm.h"
#include "io/xdmf_text.h"

#include <limits.h>

/* Local. The HDF5 file's name, with .xdmf in place of the extension. */
void xdmf_name(const char *h5_name, char name[PATH_MAX]);

/* The rest are collective. */
bh_status xdmf_check(MPI_Comm comm, const char *h5_name, bh_error *error);

/* For after the HDF5 file is written. Writes its XDMF file, unless `content` is NULL, and removes
 * any that this program wrote for the file's earlier content. */
bh_status xdmf_update(MPI_Comm comm, const char *h5_name, const xdmf_content *content,
                      bh_error *error);

/* The same for an HDF5 file that holds the shapes of modes instead of a solution. */
bh_status xdmf_update_shapes(MPI_Comm comm, const char *h5_name, const xdmf_content *content,
                             int shapes, bh_error *error);

#endif

#include "io/h5_fields.h"

#include "io/failure.h"
#include "io/slabs.h"

#include <errno.h>
#include <fcntl.h>
#include <hdf5.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { SLAB_NODES = 1 << 20 }; /* 8 MB */

void h5_start(void) {
    /* After a failed close HDF5 1.10 crashes in its own shutdown, which it hooks into exit() and,
     * if it starts after MPI, into MPI_Finalize(). Every file is closed by hand instead. */
    H5dont_atexit();
    H5open();
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
}

/* Collective. Judges HDF5 calls that began with errno at zero. OpenMPI 4 can return success from a
 * write that failed, and then errno alone tells. */
static bh_status check(const staged_file *file, bool ok, bh_error *error) {
    const bool refused = errno == ENOSPC || errno == EDQUOT || errno == EFBIG || errno == EIO;
    const bh_status status =
        ok && !refused ? BH_OK : staged_file_fail(file, refused ? errno : EIO, error);
    return agree(file->comm, status, error);
}

/* HDF5 lists the slowest direction first. */
static void reverse(const int64_t *values, int dim, hsize_t *reversed) {
    for (int axis = 0; axis < dim; axis++) reversed[dim - 1 - axis] = (hsize_t)values[axis];
}

static hid_t create_dataset(hid_t h5, const h5_field *field) {
    hsize_t shape[3];
    reverse(field->nodes, field->dim, shape);
    const hid_t space = H5Screate_simple(field->dim, shape, NULL);
    const hid_t creation = H5Pcreate(H5P_DATASET_CREATE);
    H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER);
    const hid_t type = field->as_bytes ? H5T_STD_U8LE : H5T_IEEE_F64LE;
    const hid_t dataset =
        H5Dcreate2(h5, field->path, type, space, H5P_DEFAULT, creation, H5P_DEFAULT);
    H5Pclose(creation);
    H5Sclose(space);
    return dataset;
}

/* HDF5's own conversion would make the write independent. */
static void narrow_to_bytes(double *values, int64_t count) {
    unsigned char *bytes = (unsigned char *)values;
    for (int64_t i = 0; i < count; i++) bytes[i] = (unsigned char)values[i];
}

static bool write_slab(hid_t dataset, const h5_field *field, const bh_block *slab, double *values) {
    const int dim = field->dim;
    if (field->as_bytes) narrow_to_bytes(values, block_nodes(slab));
    const hid_t type = field->as_bytes ? H5T_NATIVE_UCHAR : H5T_NATIVE_DOUBLE;
    hsize_t first[3], count[3];
    reverse(slab->first, dim, first);
    reverse(slab->count, dim, count);
    const hid_t in_memory = H5Screate_simple(dim, count, NULL);
    const hid_t in_file = H5Dget_space(dataset);
    if (block_nodes(slab) > 0) {
        H5Sselect_hyperslab(in_file, H5S_SELECT_SET, first, NULL, count, NULL);
    } else {
        H5Sselect_none(in_file);
        H5Sselect_none(in_memory);
    }
    const hid_t transfer = H5Pcreate(H5P_DATASET_XFER);
    H5Pset_dxpl_mpio(transfer, H5FD_MPIO_COLLECTIVE);
    const bool ok = H5Dwrite(dataset, type, in_memory, in_file, transfer, values) >= 0;
    H5Pclose(transfer);
    H5Sclose(in_file);
    H5Sclose(in_memory);
    return ok;
}

/* A rank that has run out of slabs joins the others' writes with an empty one. */
static bh_status write_slabs(const staged_file *file, hid_t dataset, const h5_field *field,
                             double *values, bh_error *error) {
    for (int64_t index = 0;; index++) {
        const bh_block slab = block_slab(&field->block, SLAB_NODES, index);
        const int busy = block_nodes(&slab) > 0;
        int any_busy;
        MPI_Allreduce(&busy, &any_busy, 1, MPI_INT, MPI_LOR, file->comm);
        if (!any_busy) return BH_OK;
        TRY(agree(file->comm, busy ? field->fetch(field, &slab, values, error) : BH_OK, error));
        errno = 0;
        TRY(check(file, write_slab(dataset, field, &slab, values), error));
    }
}

static bh_status add_field(const staged_file *file, hid_t h5, const h5_field *field,
                           bh_error *error) {
    errno = 0;
    const hid_t dataset = create_dataset(h5, field);
    TRY(check(file, dataset >= 0, error));
    double *values = allocate_or_abort(SLAB_NODES * sizeof *values);
    const bh_status status = write_slabs(file, dataset, field, values, error);
    free(values);
    H5Dclose(dataset);
    return status;
}

static bh_status add_fields(const staged_file *file, const char *path, const h5_field *fields,
                            int count, bh_error *error) {
    const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    H5Pset_fapl_mpio(access, file->comm, MPI_INFO_NULL);
    errno = 0;
    const hid_t h5 = H5Fopen(path, H5F_ACC_RDWR, access);
    H5Pclose(access);
    TRY(check(file, h5 >= 0, error));

    bh_status status = BH_OK;
    for (int i = 0; i < count && status == BH_OK; i++)
        status = add_field(file, h5, &fields[i], error);
    errno = 0;
    const bool closed = H5Fclose(h5) >= 0;
    return status == BH_OK ? check(file, closed, error) : status;
}

/* Works from inside the file's folder, since OpenMPI 4 and 5 overrun a buffer on a path of more
 * than about 240 bytes. */
bh_status h5_add_fields(const staged_file *file, const h5_field *fields, int count,
                        bh_error *error) {
    const char *name = strrchr(file->temporary, '/') + 1;
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%.*s", (int)(name - file->temporary), file->temporary);
    const int origin = open(".", O_PATH);
    bh_status status = chdir(folder) == 0 ? BH_OK : staged_file_fail(file, errno, error);
    status = agree(file->comm, status, error);
    if (status == BH_OK) status = add_fields(file, name, fields, count, error);
    if (origin >= 0) {
        if (fchdir(origin) != 0) status = staged_file_fail(file, errno, error);
        close(origin);
    }
    return agree(file->comm, status, error);
}

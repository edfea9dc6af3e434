/* HDF5 files. */
#include "io/failure.h"
#include "io/grids/h5_attributes.h"
#include "io/grids/h5_storage.h"
#include "io/h5_locks.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct {
    hid_t file;
    int lock;
    hid_t dataset; /* the one last read, which stays open for the sake of its chunks */
    char dataset_name[NAME_SIZE];
} h5_file;

static hid_t handle(const array_file *file) {
    return ((const h5_file *)file->state)->file;
}

typedef struct {
    array_visitor *visit;
    void *context;
} listing;

static herr_t visit_link(hid_t group, const char *name, const H5L_info_t *link, void *context) {
    (void)group, (void)link;
    const listing *list = context;
    list->visit(name, list->context);
    return 0;
}

static void list(array_file *file, array_visitor *visit, void *context) {
    H5Lvisit(handle(file), H5_INDEX_NAME, H5_ITER_INC, visit_link, &(listing){visit, context});
}

static void describe_type(hid_t dataset, array *found) {
    const hid_t type = H5Dget_type(dataset);
    const H5T_class_t kind = H5Tget_class(type);
    found->bytes = (int)H5Tget_size(type);
    if (kind == H5T_FLOAT) found->kind = NUMBER_FLOAT;
    if (kind == H5T_INTEGER || (kind == H5T_ENUM && H5Tget_nmembers(type) == 2)) /* h5py's bool */
        found->kind = H5Tget_sign(type) == H5T_SGN_NONE ? NUMBER_UNSIGNED : NUMBER_SIGNED;
    H5Tclose(type);
    /* NetCDF 4 keeps an empty dataset for a dimension without coordinates. */
    char role[NAME_SIZE];
    if (h5_attribute_text(dataset, "NAME", 0, role) && strstr(role, "not a netCDF variable"))
        found->kind = NUMBER_NONE;
}

static bool describe(array_file *file, const char *name, array *found) {
    const hid_t dataset = H5Dopen2(handle(file), name, H5P_DEFAULT);
    if (dataset < 0) return false;
    *found = (array){0};
    snprintf(found->name, NAME_SIZE, "%s", name);
    hsize_t shape[H5S_MAX_RANK];
    const hid_t space = H5Dget_space(dataset);
    const int rank = H5Sget_simple_extent_dims(space, shape, NULL);
    H5Sclose(space);
    if (rank >= 0 && rank <= MOST_DIMENSIONS) {
        found->rank = rank;
        for (int d = 0; d < rank; d++) found->shape[d] = (int64_t)shape[d];
        describe_type(dataset, found);
        h5_name_dimensions(dataset, found);
    }
    H5Dclose(dataset);
    return true;
}

/* A dataset's own fill value serves as _FillValue, unless it is zero, which is everyone's. */
static int fill_value(hid_t dataset, double *value) {
    const hid_t creation = H5Dget_create_plist(dataset);
    H5D_fill_value_t kind;
    const bool found = H5Pfill_value_defined(creation, &kind) >= 0 &&
                       kind == H5D_FILL_VALUE_USER_DEFINED &&
                       H5Pget_fill_value(creation, H5T_NATIVE_DOUBLE, value) >= 0 && *value != 0;
    H5Pclose(creation);
    return found;
}

static int numbers(array_file *file, const char *name, const char *attribute,
                   double values[MOST_NUMBERS]) {
    const hid_t object = H5Oopen(handle(file), name, H5P_DEFAULT);
    int count = h5_attribute_numbers(object, attribute, values);
    if (count == 0 && !file->is_netcdf && strcmp(attribute, "_FillValue") == 0)
        count = fill_value(object, values);
    H5Oclose(object);
    return count;
}

static bool text(array_file *file, const char *name, const char *attribute, char value[NAME_SIZE]) {
    const hid_t object = H5Oopen(handle(file), name, H5P_DEFAULT);
    const bool found = h5_attribute_text(object, attribute, 0, value);
    H5Oclose(object);
    return found;
}

static bool is_complete(array_file *file, const array *data, array_fault *fault) {
    return !h5_source_is_locked(file->name, data->name, &fault->why) &&
           h5_is_stored(file->name, data->name, fault);
}

static hid_t open_for_windows(hid_t file, const array *data) {
    const hid_t plain = H5Dopen2(file, data->name, H5P_DEFAULT);
    const hid_t creation = H5Dget_create_plist(plain), access = H5Pcreate(H5P_DATASET_ACCESS);
    hsize_t chunk[H5S_MAX_RANK];
    size_t bytes = data->bytes;
    for (int d = H5Pget_chunk(creation, H5S_MAX_RANK, chunk) - 1; d >= 0; d--) bytes *= chunk[d];
    H5Pclose(creation);
    H5Dclose(plain);
    H5Pset_chunk_cache(access, CHUNK_CACHE_SLOTS, chunk_cache_bytes(data, bytes), 1);
    const hid_t dataset = H5Dopen2(file, data->name, access);
    H5Pclose(access);
    return dataset;
}

static bool read_box(array_file *file, const array *data, const int64_t *first,
                     const int64_t *count, double *values) {
    h5_file *h5 = file->state;
    if (h5->dataset < 0 || strcmp(h5->dataset_name, data->name) != 0) {
        if (h5->dataset >= 0) H5Dclose(h5->dataset);
        h5->dataset = open_for_windows(h5->file, data);
        memcpy(h5->dataset_name, data->name, NAME_SIZE);
    }
    hsize_t start[MOST_DIMENSIONS], extent[MOST_DIMENSIONS];
    for (int d = 0; d < data->rank; d++) start[d] = first[d], extent[d] = count[d];
    const hid_t in_memory = H5Screate_simple(data->rank, extent, NULL);
    const hid_t in_file = H5Dget_space(h5->dataset);
    H5Sselect_hyperslab(in_file, H5S_SELECT_SET, start, NULL, extent, NULL);
    const herr_t result =
        H5Dread(h5->dataset, H5T_NATIVE_DOUBLE, in_memory, in_file, H5P_DEFAULT, values);
    H5Sclose(in_file);
    H5Sclose(in_memory);
    return result >= 0;
}

static void close_file(array_file *file) {
    h5_file *h5 = file->state;
    if (h5->dataset >= 0) H5Dclose(h5->dataset);
    H5Fclose(h5->file);
    h5_unlock(h5->lock);
    free(h5);
}

bh_status h5_open(array_file *file, bh_error *error) {
    static const array_format format = {list,        describe, numbers,   text,
                                        is_complete, read_box, close_file};
    if (access(file->name, R_OK) != 0)
        return fail(error, BH_BAD_INPUT, "cannot read '%.600s': %s; check the path", file->name,
                    strerror(errno));
    int lock;
    TRY(h5_lock(file->name, &lock, error));
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    /* A window may take little of each row, so reading far ahead would be wasted. */
    const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    H5Pset_sieve_buf_size(access, 4096);
    const hid_t opened = H5Fopen(file->name, H5F_ACC_RDONLY, access);
    H5Pclose(access);
    if (opened < 0) {
        h5_unlock(lock);
        TRY(h5_blame_locks(file->name, error));
        return fail(error, BH_BAD_INPUT,
                    "cannot open '%.600s' as HDF5; check that it is complete and not truncated, "
                    "and that no program is writing it",
                    file->name);
    }
    h5_file *h5 = allocate_or_abort(sizeof *h5);
    *h5 = (h5_file){.file = opened, .lock = lock, .dataset = -1};
    file->state = h5;
    file->format = &format;
    file->is_netcdf = H5Aexists(opened, "_NCProperties") > 0;
    return BH_OK;
}

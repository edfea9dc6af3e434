#include "io/grids/h5_storage.h"

#include "io/failure.h"
#include "io/grids/h5_sources.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

bool stored_fault(const stored_dataset *set, const hsize_t *index, array_fault *fault) {
    fault->has_place = true;
    for (int d = 0; d < set->rank && d < MOST_DIMENSIONS; d++) fault->index[d] = (int64_t)index[d];
    return false;
}

static bool unwritten(const stored_dataset *set, const hsize_t *index, array_fault *fault) {
    fail(&fault->why, BH_BAD_INPUT, "that part was never written; write every value, zeros too");
    return stored_fault(set, index, fault);
}

static bool has_filters(const stored_dataset *set, array_fault *fault) {
    for (int i = 0; i < H5Pget_nfilters(set->creation); i++) {
        char name[64] = "";
        if (H5Zfilter_avail(
                H5Pget_filter2(set->creation, i, NULL, NULL, NULL, sizeof name, name, NULL)) > 0)
            continue;
        fail(&fault->why, BH_BAD_INPUT,
             "it needs the filter '%s', which this HDF5 lacks; compress it with gzip, or set "
             "HDF5_PLUGIN_PATH",
             name);
        return false;
    }
    return true;
}

static bool has_chunks(const stored_dataset *set, array_fault *fault) {
    hsize_t chunk[H5S_MAX_RANK], corner[H5S_MAX_RANK] = {0};
    H5Pget_chunk(set->creation, H5S_MAX_RANK, chunk);
    for (int d = 0; d >= 0;) {
        hsize_t bytes = 0;
        if (H5Dget_chunk_storage_size(set->dataset, corner, &bytes) < 0 || bytes == 0)
            return unwritten(set, corner, fault);
        for (d = set->rank - 1; d >= 0 && (corner[d] += chunk[d]) >= set->shape[d]; d--)
            corner[d] = 0;
    }
    return true;
}

/* Raw files hold the bytes one after the other. */
static bool has_external_files(const stored_dataset *set, array_fault *fault) {
    const hid_t type = H5Dget_type(set->dataset), access = H5Dget_access_plist(set->dataset);
    const hsize_t size = H5Tget_size(type), total = size * H5Sget_simple_extent_npoints(set->space);
    char folder[PATH_MAX] = "", name[PATH_MAX] = "", path[2 * PATH_MAX];
    H5Pget_efile_prefix(access, folder, sizeof folder);
    H5Pclose(access);
    H5Tclose(type);
    hsize_t done = 0, bytes = 0;
    for (int i = 0; i < H5Pget_external_count(set->creation) && done < total; i++, done += bytes) {
        off_t offset;
        H5Pget_external(set->creation, i, sizeof name - 1, name, &offset, &bytes);
        if (bytes > total - done) bytes = total - done;
        const bool prefixed = folder[0] && name[0] != '/';
        snprintf(path, sizeof path, "%s%s%s", prefixed ? folder : "", prefixed ? "/" : "", name);
        struct stat about;
        const bool exists = stat(path, &about) == 0;
        const hsize_t stored = exists && about.st_size > offset ? about.st_size - offset : 0;
        if (stored >= bytes) continue;
        fail(&fault->why, BH_BAD_INPUT, "its external file '%.300s' is %s", path,
             exists ? "truncated; copy or write it again"
                    : "missing; restore it, or set HDF5_EXTFILE_PREFIX to its folder");
        hsize_t index[H5S_MAX_RANK], rest = (done + stored) / size;
        for (int d = set->rank - 1; d >= 0; rest /= set->shape[d--])
            index[d] = rest % set->shape[d];
        return stored_fault(set, index, fault);
    }
    return true;
}

static bool has_values(const stored_dataset *set, array_fault *fault) {
    if (H5Sget_simple_extent_npoints(set->space) == 0) return true;
    const H5D_layout_t layout = H5Pget_layout(set->creation);
    if (layout == H5D_VIRTUAL) return has_virtual_sources(set, fault);
    if (layout == H5D_CHUNKED) return has_filters(set, fault) && has_chunks(set, fault);
    if (H5Pget_external_count(set->creation) > 0) return has_external_files(set, fault);
    return H5Dget_storage_size(set->dataset) > 0 ||
           unwritten(set, (hsize_t[H5S_MAX_RANK]){0}, fault);
}

bool stored_open(const char *file, const char *name, stored_dataset *set) {
    const hid_t opened = H5Fopen(file, H5F_ACC_RDONLY, H5P_DEFAULT);
    if (opened < 0) return false;
    set->dataset = H5Dopen2(opened, name, H5P_DEFAULT);
    H5Fclose(opened);
    if (set->dataset < 0) return false;
    set->creation = H5Dget_create_plist(set->dataset);
    set->space = H5Dget_space(set->dataset);
    set->rank = H5Sget_simple_extent_dims(set->space, set->shape, NULL);
    return true;
}

bool stored_check_and_close(const stored_dataset *set, array_fault *fault) {
    const bool complete = has_values(set, fault);
    H5Sclose(set->space);
    H5Pclose(set->creation);
    H5Dclose(set->dataset);
    return complete;
}

bool h5_is_stored(const char *file, const char *dataset, array_fault *fault) {
    stored_dataset set = {0};
    if (stored_open(file, dataset, &set)) return stored_check_and_close(&set, fault);
    fail(&fault->why, BH_BAD_INPUT, "HDF5 cannot open it; the file may be damaged");
    return false;
}

#include "io/grids/h5_sources.h"

#include "io/failure.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_DEPTH = 8 };

static bool open_in(const char *folder, size_t length, const char *file, const char *name,
                    stored_dataset *source) {
    char path[2 * PATH_MAX];
    snprintf(path, sizeof path, "%.*s%s%s", (int)length, folder, length ? "/" : "", file);
    return stored_open(path, name, source);
}

/* Looks where HDF5 does, as the manual of H5Pset_virtual lists it. */
static bool open_source(const stored_dataset *set, const char *file, const char *name,
                        stored_dataset *source) {
    char own[PATH_MAX] = "";
    H5Fget_name(set->dataset, own, sizeof own);
    if (strcmp(file, ".") == 0) return stored_open(own, name, source);
    if (file[0] == '/') {
        if (stored_open(file, name, source)) return true;
        file = base_name(file);
    }
    for (const char *folders = getenv("HDF5_VDS_PREFIX"); folders && *folders;) {
        const size_t length = strcspn(folders, ":");
        if (open_in(folders, length, file, name, source)) return true;
        folders += length + (folders[length] == ':');
    }
    char prefix[PATH_MAX] = "";
    const hid_t access = H5Dget_access_plist(set->dataset);
    H5Pget_virtual_prefix(access, prefix, sizeof prefix);
    H5Pclose(access);
    return (prefix[0] && open_in(prefix, strlen(prefix), file, name, source)) ||
           open_in(own, base_name(own) - own, file, name, source) ||
           stored_open(file, name, source);
}

/* A name has %% for a percent sign, and %b for the number of a block, of which we want the first.
 */
static void expand(char *name) {
    char *out = name;
    for (; *name; name++) {
        const bool escaped = name[0] == '%' && name[1];
        name += escaped;
        *out = *name;
        if (escaped && *name == 'b') *out = '0';
        out++;
    }
    *out = '\0';
}

static bool is_large_enough(const stored_dataset *source, hid_t taken, hid_t target) {
    hsize_t low[H5S_MAX_RANK], high[H5S_MAX_RANK];
    if (H5Sget_select_type(taken) == H5S_SEL_ALL)
        return H5Sget_simple_extent_npoints(source->space) >= H5Sget_select_npoints(target);
    if (H5Sget_select_npoints(taken) < 0 || H5Sget_select_bounds(taken, low, high) < 0)
        return true; /* it has no end, and takes what there is */
    if (H5Sget_simple_extent_ndims(taken) != source->rank) return false;
    for (int d = 0; d < source->rank; d++)
        if (high[d] >= source->shape[d]) return false;
    return true;
}

/* HDF5 ends a series of repeating blocks before the first that is missing, so one check serves. */
static bool has_source(const stored_dataset *set, size_t mapping, hid_t target,
                       array_fault *fault) {
    char file[PATH_MAX] = "", name[PATH_MAX] = "";
    H5Pget_virtual_filename(set->creation, mapping, file, sizeof file);
    expand(file);
    H5Pget_virtual_dsetname(set->creation, mapping, name, sizeof name);
    expand(name);
    stored_dataset source = {.depth = set->depth + 1};
    const char *problem = "is missing; restore it, or set HDF5_VDS_PREFIX to its folder";
    if (source.depth > MOST_DEPTH) {
        problem = "leads in a circle; store the values themselves";
    } else if (open_source(set, file, name, &source)) {
        const hid_t taken = H5Pget_virtual_srcspace(set->creation, mapping);
        const bool fits = is_large_enough(&source, taken, target);
        H5Sclose(taken);
        if (stored_check_and_close(&source, fault) && fits) return true;
        problem = "is incomplete; write every value, zeros too";
    }
    fail(&fault->why, BH_BAD_INPUT, "its virtual source %.200s in '%.200s' %s", name, file,
         problem);
    hsize_t low[H5S_MAX_RANK] = {0}, high[H5S_MAX_RANK];
    H5Sget_select_bounds(target, low, high);
    return stored_fault(set, low, fault);
}

static void subtract(const stored_dataset *set, hid_t rest, hid_t target) {
    hsize_t start[H5S_MAX_RANK], stride[H5S_MAX_RANK], count[H5S_MAX_RANK], block[H5S_MAX_RANK];
    if (H5Sget_select_type(target) == H5S_SEL_ALL) {
        H5Sselect_none(rest);
    } else if (H5Sis_regular_hyperslab(target) > 0) {
        H5Sget_regular_hyperslab(target, start, stride, count, block);
        for (int d = 0; d < set->rank; d++) {
            if (count[d] == H5S_UNLIMITED) count[d] = set->shape[d] / stride[d] + 1;
            if (block[d] == H5S_UNLIMITED) block[d] = set->shape[d];
        }
        H5Sselect_hyperslab(rest, H5S_SELECT_NOTB, start, stride, count, block);
    } else {
        for (hssize_t n = 0; n < H5Sget_select_hyper_nblocks(target); n++) {
            hsize_t corners[2 * H5S_MAX_RANK];
            H5Sget_select_hyper_blocklist(target, n, 1, corners);
            for (int d = 0; d < set->rank; d++) count[d] = corners[set->rank + d] - corners[d] + 1;
            H5Sselect_hyperslab(rest, H5S_SELECT_NOTB, corners, NULL, count, NULL);
        }
    }
}

bool has_virtual_sources(const stored_dataset *set, array_fault *fault) {
    size_t mappings = 0;
    H5Pget_virtual_count(set->creation, &mappings);
    hsize_t corners[2 * H5S_MAX_RANK] = {0};
    const hid_t rest = H5Scopy(set->space);
    H5Sselect_hyperslab(rest, H5S_SELECT_SET, corners, NULL, set->shape, NULL);
    bool complete = true;
    for (size_t mapping = 0; mapping < mappings && complete; mapping++) {
        const hid_t target = H5Pget_virtual_vspace(set->creation, mapping);
        complete = has_source(set, mapping, target, fault);
        subtract(set, rest, target);
        H5Sclose(target);
    }
    if (complete && H5Sget_select_npoints(rest) > 0) {
        H5Sget_select_hyper_blocklist(rest, 0, 1, corners);
        fail(&fault->why, BH_BAD_INPUT, "no virtual source covers that part; map all of it");
        complete = stored_fault(set, corners, fault);
    }
    H5Sclose(rest);
    return complete;
}

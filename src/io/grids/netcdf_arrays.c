/* NetCDF 3 and 4, through libnetcdf. */
#include "io/failure.h"
#include "io/grids/h5_storage.h"
#include "io/grids/netcdf_classic.h"
#include "io/grids/netcdf_library.h"
#include "io/h5_locks.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef BIHARM_NETCDF_LIBRARY

typedef struct {
    int root;
    bool is_classic;
    int lock;
} netcdf_file;

typedef struct {
    int group, id;
} variable;

static bool find(const array_file *file, const char *name, variable *found) {
    const netcdf_file *netcdf = file->state;
    *found = (variable){netcdf->root, NC_GLOBAL};
    if (strcmp(name, "/") == 0) return true;
    name += name[0] == '/';
    const char *base = base_name(name);
    char group[NAME_SIZE];
    snprintf(group, sizeof group, "/%.*s", base > name ? (int)(base - name) - 1 : 0, name);
    return (base == name || nc.inq_grp_full_ncid(netcdf->root, group, &found->group) == NC_NOERR) &&
           nc.inq_varid(found->group, base, &found->id) == NC_NOERR;
}

static void list_group(int group, const char *prefix, array_visitor *visit, void *context) {
    char name[NC_MAX_NAME + 1], path[NAME_SIZE];
    int count = 0;
    nc.inq_nvars(group, &count);
    for (int id = 0; id < count; id++)
        if (nc.inq_var(group, id, name, NULL, NULL, NULL, NULL) == NC_NOERR &&
            snprintf(path, sizeof path, "%s%s", prefix, name) < NAME_SIZE)
            visit(path, context);
    if (nc.inq_grps(group, &count, NULL) != NC_NOERR) return;
    int *groups = allocate_or_abort(count * sizeof *groups);
    nc.inq_grps(group, NULL, groups);
    for (int n = 0; n < count; n++)
        if (nc.inq_grpname(groups[n], name) == NC_NOERR &&
            snprintf(path, sizeof path, "%s%s/", prefix, name) < NAME_SIZE)
            list_group(groups[n], path, visit, context);
    free(groups);
}

static void list(array_file *file, array_visitor *visit, void *context) {
    list_group(((const netcdf_file *)file->state)->root, "", visit, context);
}

static number_kind kind_of(nc_type type) {
    if (type == NC_FLOAT || type == NC_DOUBLE) return NUMBER_FLOAT;
    if (type == NC_BYTE || type == NC_SHORT || type == NC_INT || type == NC_INT64)
        return NUMBER_SIGNED;
    const bool is_unsigned =
        type == NC_UBYTE || type == NC_USHORT || type == NC_UINT || type == NC_UINT64;
    return is_unsigned ? NUMBER_UNSIGNED : NUMBER_NONE;
}

static bool describe(array_file *file, const char *name, array *found) {
    variable it;
    nc_type type;
    int rank, dimensions[NC_MAX_VAR_DIMS];
    if (!find(file, name, &it) ||
        nc.inq_var(it.group, it.id, NULL, &type, &rank, dimensions, NULL) != NC_NOERR)
        return false;
    *found = (array){0};
    snprintf(found->name, NAME_SIZE, "%s", name);
    if (rank > MOST_DIMENSIONS) return true;
    size_t size = 0;
    nc.inq_type(it.group, type, NULL, &size);
    found->kind = kind_of(type);
    found->bytes = (int)size;
    found->rank = rank;
    for (int d = 0; d < rank; d++) {
        nc.inq_dim(it.group, dimensions[d], found->dimension[d], &size);
        found->shape[d] = (int64_t)size;
    }
    return true;
}

static int numbers(array_file *file, const char *name, const char *attribute,
                   double values[MOST_NUMBERS]) {
    variable it;
    size_t count = 0;
    const bool found =
        find(file, name, &it) && nc.inq_att(it.group, it.id, attribute, NULL, &count) == NC_NOERR &&
        count <= MOST_NUMBERS && nc.get_att_double(it.group, it.id, attribute, values) == NC_NOERR;
    return found ? (int)count : 0;
}

static bool text(array_file *file, const char *name, const char *attribute, char value[NAME_SIZE]) {
    variable it;
    nc_type type;
    size_t count;
    if (!find(file, name, &it) || nc.inq_att(it.group, it.id, attribute, &type, &count) != NC_NOERR)
        return false;
    if (type == NC_CHAR && count < NAME_SIZE) {
        value[count] = '\0';
        return nc.get_att_text(it.group, it.id, attribute, value) == NC_NOERR;
    }
    char *string;
    if (type != NC_STRING || count != 1 ||
        nc.get_att_string(it.group, it.id, attribute, &string) != NC_NOERR)
        return false;
    snprintf(value, NAME_SIZE, "%s", string ? string : "");
    nc.free_string(1, &string);
    return true;
}

/* Every array is checked before it is read, so this is also the time to size its cache. */
static bool is_complete(array_file *file, const array *data, array_fault *fault) {
    variable it;
    find(file, data->name, &it);
    if (((const netcdf_file *)file->state)->is_classic)
        return classic_is_stored(file->name, it.id, data, fault);
    int storage;
    size_t chunk[MOST_DIMENSIONS], bytes = data->bytes;
    if (nc.inq_var_chunking(it.group, it.id, &storage, chunk) == NC_NOERR &&
        storage == NC_CHUNKED) {
        for (int d = 0; d < data->rank; d++) bytes *= chunk[d];
        nc.set_var_chunk_cache(it.group, it.id, chunk_cache_bytes(data, bytes), CHUNK_CACHE_SLOTS,
                               1);
    }
    return h5_is_stored(file->name, data->name, fault);
}

static bool read_box(array_file *file, const array *data, const int64_t *first,
                     const int64_t *count, double *values) {
    variable it;
    size_t start[MOST_DIMENSIONS], extent[MOST_DIMENSIONS];
    for (int d = 0; d < data->rank; d++) start[d] = first[d], extent[d] = count[d];
    return find(file, data->name, &it) &&
           nc.get_vara_double(it.group, it.id, start, extent, values) == NC_NOERR;
}

static void close_file(array_file *file) {
    nc.close(((const netcdf_file *)file->state)->root);
    h5_unlock(((const netcdf_file *)file->state)->lock);
    free(file->state);
}

bh_status netcdf_open(array_file *file, bh_error *error) {
    static const array_format format = {list,        describe, numbers,   text,
                                        is_complete, read_box, close_file};
    TRY(netcdf_load(error));
    char path[PATH_MAX];
    int root = 0, version = 0;
    const int result =
        netcdf_local_path(file->name, path) ? nc.open(path, NC_NOWRITE, &root) : NC_ENOTNC;
    if (result != NC_NOERR)
        return fail(error, BH_BAD_INPUT,
                    "cannot open '%.600s' (%s); it may be truncated or damaged, so copy or write "
                    "it again",
                    file->name, nc.strerror(result));
    nc.inq_format(root, &version);
    netcdf_file *netcdf = allocate_or_abort(sizeof *netcdf);
    *netcdf = (netcdf_file){
        root, version != NC_FORMAT_NETCDF4 && version != NC_FORMAT_NETCDF4_CLASSIC, -1};
    file->state = netcdf;
    file->format = &format;
    file->is_netcdf = true;
    return netcdf->is_classic ? BH_OK : h5_lock(file->name, &netcdf->lock, error);
}
#else
bh_status netcdf_open(array_file *file, bh_error *error) {
    bh_error why;
    const bh_status status = netcdf_load(&why);
    return fail(error, status, "'%.600s' is NetCDF, but %.300s", file->name, why.message);
}
#endif

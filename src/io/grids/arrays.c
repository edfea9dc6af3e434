#include "io/grids/arrays.h"

#include "io/failure.h"
#include "io/grids/netcdf_classic.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static bool has_mark(FILE *stream, long offset, const char *mark) {
    char bytes[16];
    const size_t size = strlen(mark);
    return fseek(stream, offset, SEEK_SET) == 0 && fread(bytes, 1, size, stream) == size &&
           memcmp(bytes, mark, size) == 0;
}

/* HDF5 may follow a user block of 512 bytes times a power of two. */
static bool is_hdf5(FILE *stream, off_t size) {
    for (long offset = 0; offset < size; offset = offset ? 2 * offset : 512)
        if (has_mark(stream, offset, "\x89HDF\r\n\x1a\n")) return true;
    return false;
}

/* Our HDF5 looks first, since it alone can tell whether all data were written. It also stands in
 * where there is no libnetcdf. */
static bh_status open_hdf5_or_netcdf4(array_file *file, bh_error *error) {
    TRY(h5_open(file, error));
    if (!file->is_netcdf) return BH_OK;
    array_file through_hdf5 = *file;
    file->format = NULL;
    if (netcdf_open(file, error) == BH_OK) {
        array_file_close(&through_hdf5);
    } else {
        array_file_close(file);
        *file = through_hdf5;
    }
    return BH_OK;
}

/* libnetcdf believes the counts in a header, and takes gigabytes or crashes if one is damaged. */
static bh_status open_classic(array_file *file, FILE *stream, bh_error *error) {
    if (classic_header_is_sound(stream)) return netcdf_open(file, error);
    return fail(error, BH_BAD_INPUT,
                "the header of '%.600s' is truncated or damaged; copy or write it again",
                file->name);
}

static bh_status refuse_foreign(FILE *stream, const char *name, bh_error *error) {
    static const char *const formats[][2] = {
        {"PK\x03\x04", "a zip archive, such as .npz or .xlsx; save the grid as .npy or .csv"},
        {"\xd0\xcf\x11\xe0", "an Excel workbook; save the sheet as .csv"},
        {"\x1f\x8b", "compressed with gzip; unpack it first"},
        {"II*", "a TIFF image; convert it to NetCDF, as gdal_translate does"},
        {"\x89PNG", "a PNG image; save its values as .npy"},
        {"MATLAB 5", "an older MAT-file; save it with -v7.3, or as .csv"},
        {"ncols", "an Esri grid; convert it to NetCDF, as gmt grdconvert does"},
        {"NCOLS", "an Esri grid; convert it to NetCDF, as gmt grdconvert does"},
        {"DSAA", "a Surfer grid; convert it to NetCDF, as gmt grdconvert does"}};
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++)
        if (has_mark(stream, 0, formats[i][0]))
            return fail(error, BH_BAD_INPUT, "'%.600s' is %s", name, formats[i][1]);
    return BH_OK;
}

static bh_status open_by_content(array_file *file, FILE *stream, off_t size, int dim,
                                 const char *variable, bh_error *error) {
    if (has_mark(stream, 0, "\x93NUMPY")) return npy_open(file, error);
    if (has_mark(stream, 0, "CDF\x01") || has_mark(stream, 0, "CDF\x02") ||
        has_mark(stream, 0, "CDF\x05"))
        return open_classic(file, stream, error);
    if (is_hdf5(stream, size)) return open_hdf5_or_netcdf4(file, error);
    TRY(refuse_foreign(stream, file->name, error));
    return table_open(file, dim, variable, error);
}

bh_status array_file_open(array_file *file, int dim, const char *variable, bh_error *error) {
    struct stat about;
    const bool exists = stat(file->name, &about) == 0;
    if (exists && !S_ISREG(about.st_mode))
        return fail(error, BH_BAD_INPUT, "'%.600s' is a folder or a pipe; name a file", file->name);
    FILE *stream = exists ? fopen(file->name, "rb") : NULL;
    if (!stream)
        return fail(error, BH_BAD_INPUT, "cannot read '%.600s': %s; %s", file->name,
                    strerror(errno),
                    strstr(file->name, "://") ? "download it first" : "check the path");
    const bh_status status = open_by_content(file, stream, about.st_size, dim, variable, error);
    fclose(stream);
    return status;
}

void array_file_close(array_file *file) {
    if (file->format) file->format->close(file);
    file->format = NULL;
}

int array_numbers(array_file *file, const char *name, const char *attribute,
                  double values[MOST_NUMBERS]) {
    if (!file->format->numbers) return 0;
    const int count = file->format->numbers(file, name, attribute, values);
    char text[NAME_SIZE], *end;
    if (count > 0 || !array_text(file, name, attribute, text)) return count;
    values[0] = strtod(text, &end);
    return end != text;
}

bool array_text(array_file *file, const char *name, const char *attribute, char text[NAME_SIZE]) {
    return file->format->text && file->format->text(file, name, attribute, text);
}

bool array_is_complete(array_file *file, const array *data, array_fault *fault) {
    *fault = (array_fault){0};
    return !file->format->is_complete || file->format->is_complete(file, data, fault);
}

bool array_beside(array_file *file, const char *neighbour, const char *name, array *found) {
    char path[NAME_SIZE];
    const int group = name[0] == '/' ? 0 : (int)(base_name(neighbour) - neighbour);
    return snprintf(path, sizeof path, "%.*s%s", group, neighbour, name) < NAME_SIZE &&
           file->format->describe(file, path, found) && found->kind != NUMBER_NONE;
}

bh_status refuse_for_memory(const char *file, bh_error *error) {
    fail(error, BH_OUT_OF_MEMORY,
         "no memory is left for '%.600s'; check its size, and save a large table as .npy", file);
    return BH_OUT_OF_MEMORY;
}

const char *base_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

void append_shape(bh_error *error, int rank, const int64_t *shape) {
    append_message(error, "(");
    for (int i = 0; i < rank; i++)
        append_message(error, "%s%lld", i ? ", " : "", (long long)shape[i]);
    append_message(error, ")");
}

/* Windows sweep a plane in bands of a few hundred rows, and a volume in a few dozen layers. */
size_t chunk_cache_bytes(const array *data, size_t chunk_bytes) {
    const double megabyte = 1 << 20, band_rows = 512;
    double longest = 1;
    int long_ones = 0;
    for (int d = 0; d < data->rank; d++) {
        longest = fmax(longest, (double)data->shape[d]);
        long_ones += data->shape[d] > 1;
    }
    const double band = long_ones > 2 ? 64 * megabyte : band_rows * longest * data->bytes;
    const double chunk = (double)chunk_bytes,
                 few_chunks = fmax(fmin(8 * chunk, 64 * megabyte), 2 * chunk);
    return (size_t)fmax(band, few_chunks);
}

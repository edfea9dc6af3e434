#include "io/h5_references.h"

#include "io/grids/arrays.h"
#include "io/same_file.h"

#include <hdf5.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

typedef struct search {
    path_test *test;
    void *context;
    const char *file, *dataset;
    const struct search *outer; /* the virtual dataset that led here */
} search;

static bool search_file(const search *self);

static bool is_circular(const search *self) {
    for (const search *outer = self->outer; outer; outer = outer->outer)
        if (strcmp(outer->dataset, self->dataset) == 0 && is_same_file(outer->file, self->file))
            return true;
    return false;
}

static bool passes(const search *self, const char *path) {
    const search *first = self;
    while (first->outer) first = first->outer;
    return !is_same_file(path, first->file) && self->test(path, self->context);
}

/* In a source's names, %% is a percent sign and %b the block's number. Returns whether %b occurs.
 */
static bool expand(const char *pattern, int block, char name[PATH_MAX]) {
    bool is_numbered = false;
    int used = 0;
    for (; *pattern && used < PATH_MAX - 16; pattern++) {
        const bool escaped = pattern[0] == '%' && pattern[1];
        pattern += escaped;
        if (escaped && *pattern == 'b') {
            used += snprintf(name + used, PATH_MAX - used, "%d", block);
            is_numbered = true;
        } else {
            name[used++] = *pattern;
        }
    }
    name[used] = '\0';
    return is_numbered;
}

static bool search_folder(const search *self, const char *folder, size_t length, const char *file,
                          const char *dataset) {
    for (int block = 0;; block++) {
        char file_name[PATH_MAX], name[PATH_MAX], path[2 * PATH_MAX];
        const bool is_series = expand(file, block, file_name);
        expand(dataset, block, name);
        snprintf(path, sizeof path, "%.*s%s%s", (int)length, folder, length ? "/" : "", file_name);
        if (stat(path, &(struct stat){0}) != 0) return false;
        const search inner = {self->test, self->context, path, name, self};
        if (passes(self, path) || (!is_circular(&inner) && search_file(&inner))) return true;
        if (!is_series) return false;
    }
}

/* The folders are those in the manual of H5Pset_virtual. A source "." is the file itself. */
static bool search_source(const search *self, const char *prefix, const char *file,
                          const char *dataset) {
    if (strcmp(file, ".") == 0) {
        const search inner = {self->test, self->context, self->file, dataset, self};
        return !is_circular(&inner) && search_file(&inner);
    }
    if (search_folder(self, "", 0, file, dataset)) return true;
    if (file[0] == '/') file = base_name(file);
    for (const char *folders = getenv("HDF5_VDS_PREFIX"); folders && *folders;) {
        const size_t length = strcspn(folders, ":");
        if (search_folder(self, folders, length, file, dataset)) return true;
        folders += length + (folders[length] == ':');
    }
    const size_t beside = base_name(self->file) - self->file;
    return (prefix[0] && search_folder(self, prefix, strlen(prefix), file, dataset)) ||
           (beside > 0 && search_folder(self, self->file, beside, file, dataset));
}

static bool search_sources(const search *self, hid_t creation, hid_t access) {
    char prefix[PATH_MAX] = "", file[PATH_MAX] = "", dataset[PATH_MAX] = "";
    size_t mappings = 0;
    H5Pget_virtual_prefix(access, prefix, sizeof prefix);
    H5Pget_virtual_count(creation, &mappings);
    for (size_t mapping = 0; mapping < mappings; mapping++) {
        H5Pget_virtual_filename(creation, mapping, file, sizeof file);
        H5Pget_virtual_dsetname(creation, mapping, dataset, sizeof dataset);
        if (search_source(self, prefix, file, dataset)) return true;
    }
    return false;
}

static bool search_raw_files(const search *self, hid_t creation, hid_t access) {
    char prefix[PATH_MAX] = "", name[PATH_MAX] = "", path[2 * PATH_MAX];
    H5Pget_efile_prefix(access, prefix, sizeof prefix);
    for (int i = 0; i < H5Pget_external_count(creation); i++) {
        H5Pget_external(creation, i, sizeof name - 1, name, NULL, NULL);
        const bool prefixed = prefix[0] && name[0] != '/';
        snprintf(path, sizeof path, "%s%s%s", prefixed ? prefix : "", prefixed ? "/" : "", name);
        if (passes(self, path)) return true;
    }
    return false;
}

static herr_t search_link(hid_t group, const char *name, const H5L_info_t *link, void *context) {
    (void)link;
    const search *self = context;
    const hid_t dataset = H5Dopen2(group, name, H5P_DEFAULT);
    if (dataset < 0) return false;
    char home[PATH_MAX] = ""; /* another file, if an external link led here */
    H5Fget_name(dataset, home, sizeof home);
    const search named = {self->test, self->context, self->file, name, self->outer};
    const search there = {self->test, self->context, home, name, &named};
    const hid_t creation = H5Dget_create_plist(dataset), access = H5Dget_access_plist(dataset);
    const bool is_virtual = H5Pget_layout(creation) == H5D_VIRTUAL;
    const bool found = passes(self, home) ||
                       (is_virtual ? search_sources : search_raw_files)(&there, creation, access);
    H5Pclose(access);
    H5Pclose(creation);
    H5Dclose(dataset);
    return found;
}

static bool search_file(const search *self) {
    struct stat about;
    if (stat(self->file, &about) != 0 || !S_ISREG(about.st_mode)) return false;
    const hid_t file = H5Fopen(self->file, H5F_ACC_RDONLY, H5P_DEFAULT);
    if (file < 0) return false;
    search copy = *self;
    const herr_t found = self->dataset
                             ? search_link(file, self->dataset, NULL, &copy)
                             : H5Lvisit(file, H5_INDEX_NAME, H5_ITER_NATIVE, search_link, &copy);
    H5Fclose(file);
    return found > 0;
}

bool h5_refers_to(const char *file, const char *dataset, path_test *test, void *context) {
    return search_file(&(search){test, context, file, dataset, NULL});
}

#include "io/export/same_file.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

static bool exist_as_one(const char *name, const char *other) {
    struct stat one, two;
    return stat(name, &one) == 0 && stat(other, &two) == 0 && one.st_dev == two.st_dev &&
           one.st_ino == two.st_ino;
}

/* Returns the name within the folder. */
static const char *split_off_folder(const char *name, char folder[PATH_MAX]) {
    const char *slash = strrchr(name, '/'), *last = slash ? slash + 1 : name;
    snprintf(folder, PATH_MAX, "%.*s.", (int)(last - name), name);
    return last;
}

bool is_same_file(const char *name, const char *other) {
    char folder[PATH_MAX], other_folder[PATH_MAX];
    if (strcmp(split_off_folder(name, folder), split_off_folder(other, other_folder)) == 0 &&
        exist_as_one(folder, other_folder))
        return true;
    return exist_as_one(name, other);
}

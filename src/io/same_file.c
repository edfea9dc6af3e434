#include "io/same_file.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_LINKS = 40 }; /* as in Linux */

bool follow_links(const char *name, char target[PATH_MAX]) {
    snprintf(target, PATH_MAX, "%s", name);
    for (int links = 0; links <= MOST_LINKS; links++) {
        char next[PATH_MAX] = "";
        if (readlink(target, next, sizeof next - 1) < 0) return true;
        char *slash = strrchr(target, '/'), *rest = slash && next[0] != '/' ? slash + 1 : target;
        const int room = PATH_MAX - (int)(rest - target);
        if (snprintf(rest, room, "%s", next) >= room) {
            errno = ENAMETOOLONG;
            return false;
        }
    }
    errno = ELOOP;
    return false;
}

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
    if (exist_as_one(name, other)) return true;
    char one[PATH_MAX], two[PATH_MAX], folder[PATH_MAX], other_folder[PATH_MAX];
    return follow_links(name, one) && follow_links(other, two) &&
           strcmp(split_off_folder(one, folder), split_off_folder(two, other_folder)) == 0 &&
           exist_as_one(folder, other_folder);
}

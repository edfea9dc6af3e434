/* Where the names of files lead. The files need not exist yet, and both functions are local. */
#ifndef IO_SAME_FILE_H
#define IO_SAME_FILE_H

#include <limits.h>
#include <stdbool.h>

/* The path that writing to `name` would fill, which is no link. On failure, sets errno. */
bool follow_links(const char *name, char target[PATH_MAX]);

bool is_same_file(const char *name, const char *other);

#endif

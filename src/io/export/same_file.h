#ifndef IO_EXPORT_SAME_FILE_H
#define IO_EXPORT_SAME_FILE_H

#include <stdbool.h>

/* Local. Whether two names lead to one file, which need not exist yet. */
bool is_same_file(const char *name, const char *other);

#endif

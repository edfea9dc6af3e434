/* Every format as a file of named arrays with attributes, which is how NetCDF sees data.
 * Nothing here is collective: each rank opens a file by itself. */
#ifndef IO_GRIDS_ARRAYS_H
#define IO_GRIDS_ARRAYS_H

#include "biharm.h"

#include <limits.h>
#include <stdbool.h>

enum { MOST_DIMENSIONS = 8, MOST_NUMBERS = 16, NAME_SIZE = 512 };

typedef enum { NUMBER_NONE, NUMBER_SIGNED, NUMBER_UNSIGNED, NUMBER_FLOAT } number_kind;

typedef struct {
    char name[NAME_SIZE]; /* the path in the file; empty if the format has no names */
    number_kind kind;
    int bytes; /* per number */
    int rank;
    int64_t shape[MOST_DIMENSIONS];
    /* Each dimension's name, which is also that of its coordinates if it has any. May be empty. */
    char dimension[MOST_DIMENSIONS][NAME_SIZE];
} array;

/* Why an array cannot be read in full. */
typedef struct {
    bool has_place;
    int64_t index[MOST_DIMENSIONS];
    bh_error why;
} array_fault;

typedef struct array_file array_file;
typedef void array_visitor(const char *name, void *context);

/* A format without names, attributes or late faults leaves those functions NULL. */
typedef struct {
    void (*list)(array_file *file, array_visitor *visit, void *context);
    bool (*describe)(array_file *file, const char *name, array *found);
    /* Attributes of an array, or of the file if `name` is "/". The first returns the count. */
    int (*numbers)(array_file *file, const char *name, const char *attribute,
                   double values[MOST_NUMBERS]);
    bool (*text)(array_file *file, const char *name, const char *attribute, char text[NAME_SIZE]);
    bool (*is_complete)(array_file *file, const array *data, array_fault *fault);
    /* A box of the values as they are stored, with the last dimension fastest. */
    bool (*read)(array_file *file, const array *data, const int64_t *first, const int64_t *count,
                 double *values);
    void (*close)(array_file *file);
} array_format;

struct array_file {
    char name[PATH_MAX];
    const array_format *format; /* NULL until there is something to close */
    bool is_netcdf;             /* whichever library reads it */
    bool is_chosen;             /* whether opening it has already picked the variable */
    bool may_be_numbered;       /* whether its coordinates may only count the rows and columns */
    void *state;
};

/* Each takes a file of which only the name is set. Close it even if they fail. */
bh_status npy_open(array_file *file, bh_error *error);
bh_status h5_open(array_file *file, bh_error *error);
bh_status netcdf_open(array_file *file, bh_error *error);
/* A table needs to know which columns are coordinates, and which to read. `column` may be NULL. */
bh_status table_open(array_file *file, int dim, const char *column, bh_error *error);

/* Tells the format by the file's content. */
bh_status array_file_open(array_file *file, int dim, const char *variable, bh_error *error);
void array_file_close(array_file *file);

/* Zero and false where the attribute is missing. A number may be stored as text. */
int array_numbers(array_file *file, const char *name, const char *attribute,
                  double values[MOST_NUMBERS]);
bool array_text(array_file *file, const char *name, const char *attribute, char text[NAME_SIZE]);
bool array_is_complete(array_file *file, const array *data, array_fault *fault);

/* Looks for a name in the group that holds `neighbour`. */
bool array_beside(array_file *file, const char *neighbour, const char *name, array *found);

/* Says that the file's contents do not fit into memory, and returns BH_OUT_OF_MEMORY. */
bh_status refuse_for_memory(const char *file, bh_error *error);

/* The name without its groups. */
const char *base_name(const char *path);

/* Continues a message with a shape as NumPy writes it. */
void append_shape(bh_error *error, int rank, const int64_t *shape);

/* How much memory to allow for unpacked chunks, so that windows seldom unpack one twice. */
size_t chunk_cache_bytes(const array *data, size_t chunk_bytes);
enum { CHUNK_CACHE_SLOTS = 100003 };

#endif

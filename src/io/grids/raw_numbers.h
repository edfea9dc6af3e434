/* Numbers as bytes, of any real type and byte order. */
#ifndef IO_GRIDS_RAW_NUMBERS_H
#define IO_GRIDS_RAW_NUMBERS_H

#include "io/grids/arrays.h"

enum { MOST_RAW_BYTES = 16 };

typedef struct {
    number_kind kind;
    int bytes;
    bool swapped; /* not in this machine's order */
} raw_type;

/* From NumPy's notation, such as "<f8". What is not a real number has the kind NUMBER_NONE. */
raw_type raw_type_of(const char *code);

double raw_number(raw_type type, const unsigned char *bytes);

#endif

/* What the files of a solve and of modes say of a plate that varies. For any other plate, these
 * functions add nothing. All are local. */
#ifndef IO_PLATE_FIELDS_H
#define IO_PLATE_FIELDS_H

#include "io/h5_fields.h"
#include "io/json.h"

enum { MOST_PLATE_FIELDS = 5 };

/* Puts the group /plate into a file's tree. */
void plate_lay_out(json_t *root, const json_t *report);

/* Fills in the mesh lines and, `in_full`, the cells' coefficients and the marks of the openings.
 * Returns how many fields these are. */
int plate_fields(const staged_file *file, const bh_options *options, bh_solver *solver,
                 bool in_full, h5_field fields[MOST_PLATE_FIELDS]);

/* The size of their values. */
double plate_bytes(const bh_options *options, bool in_full);

#endif

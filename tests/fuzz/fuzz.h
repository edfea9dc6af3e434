/* A target gives any bytes to a parser, and aborts if that breaks a promise. */
#ifndef FUZZ_H
#define FUZZ_H

#include "biharm.h"

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    const char *bytes; /* NULL ends a list */
    size_t size;
} sample;

#define SAMPLE(literal)                                                                            \
    { literal, sizeof(literal) - 1 }

typedef struct {
    const char *name;
    bool (*accepts)(sample input);
    const sample *seeds; /* sound inputs */
    const sample *words; /* to splice in */
} fuzz_target;

extern const fuzz_target fuzz_arguments, fuzz_config, fuzz_formula, fuzz_table, fuzz_npy,
    fuzz_netcdf;

/* Ends the program if there is none of this name. */
const fuzz_target *fuzz_find(const char *name);

void fuzz_require(bool holds, const char *promise);

/* Whether the status is BH_OK. Any other must blame the input or its size, and say why. */
bool fuzz_outcome(bh_status status, const bh_error *error);

/* With a zero behind it, for the caller to free. */
char *fuzz_text(sample input);

/* Stores the input in this process's scratch file, which stays after a crash. Returns its name. */
const char *fuzz_file(sample input);

#endif

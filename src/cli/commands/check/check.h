/* The parts of biharm check. Each adds members to one report, which only rank 0 has in full. */
#ifndef CLI_COMMANDS_CHECK_CHECK_H
#define CLI_COMMANDS_CHECK_CHECK_H

#include "cli/commands/commands.h"
#include "io/json.h"

/* What runs the solves decides how large they can be. */
typedef enum { ON_CPU, ON_DEVICE, ON_EMULATOR } platform;

typedef struct {
    MPI_Comm comm;
    bh_options options; /* the defaults, with the user's back end, transport and degree */
    bool every_degree;
    platform platform; /* known after the survey */
    json_t *report;
} checkup;

/* The stages, in their order. They are collective. A wrong result is no error: it is recorded. */
bh_status survey_machine(checkup *check, bh_error *error);
bh_status compare_small_cases(checkup *check, bh_error *error);
bh_status compare_large_cases(checkup *check, bh_error *error);
bh_status measure_speed(checkup *check, bh_error *error);

/* Collective. Destroys a solver, and keeps its note for the report. */
void close_solver(checkup *check, bh_solver *solver);

/* Local. Takes over the row, and appends it to the report's list with its verdict. */
void record_case(checkup *check, const char *list, json_t *row, bool passed);

static inline bool has_passed(const json_t *object) {
    return json_is_true(json_object_get(object, "passed"));
}

/* Local. Of this program and the libraries that it has loaded. */
json_t *list_versions(platform where);

/* Local. Prints as much as the report has. */
void print_check(const json_t *report);

#endif

/* What the calls that take a list of readings share. */
#ifndef BH_API_RESULTS_READINGS_H
#define BH_API_RESULTS_READINGS_H

#include "api/results/fields.h"

/* The ranks combine this many readings at a time. */
enum { READINGS_AT_ONCE = 512 };

/* Collective. Checks the solver and the readings, and that all ranks have the same. */
bh_status bh_check_readings(bh_solver *solver, int64_t count, const bh_reading *readings,
                            bh_error *error);

/* Collective. Fills in the values of readings that need no check; in an opening, NaN. */
bh_status bh_take_readings(bh_solver *solver, int64_t count, bh_reading *readings, bh_error *error);

/* Only the ranks near a point know that it is in an opening, or move it off an opening's edge. */
bh_status bh_interpret(const bh_solver *solver, const bh_reading *reading, Quantity *quantity,
                       Place *place, bh_error *error);

#endif

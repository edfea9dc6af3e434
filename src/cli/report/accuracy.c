#include "cli/report/accuracy.h"

#include <stdio.h>
#include <stdlib.h>

enum { MOST_BREAKS_SHOWN = 200 };

/* With the fewest digits that read back exactly. */
static void print_exactly(double number) {
    char text[32];
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, number);
        if (strtod(text, NULL) == number) break;
    }
    fputs(text, stdout);
}

static void print_breaks(const json_t *report) {
    const json_t *plate = json_object_get(report, "plate");
    const json_t *breaks[2] = {json_object_get(plate, "breaks_x"),
                               json_object_get(plate, "breaks_y")};
    if (json_array_size(breaks[0]) + json_array_size(breaks[1]) > MOST_BREAKS_SHOWN) {
        puts("Mesh lines  too many to show; see --json");
        return;
    }
    printf("Mesh lines  --degree %g --precision double --tol %g", json_number_of(report, "degree"),
           json_number_of(report, "tol"));
    for (int axis = 0; axis < 2; axis++) {
        printf("\n%12s--breaks-%c", "", "xy"[axis]);
        for (size_t n = 0; n < json_array_size(breaks[axis]); n++) {
            putchar(n == 0 ? '=' : ',');
            print_exactly(json_number_or_nan(json_array_get(breaks[axis], n)));
        }
    }
    putchar('\n');
}

void print_accuracy(const json_t *report) {
    const json_t *accuracy = json_object_get(report, "accuracy"),
                 *cells = json_object_get(report, "cells");
    if (!accuracy) return;
    const double asked = json_number_of(accuracy, "asked");
    if (json_is_true(json_object_get(accuracy, "met")))
        printf("Accuracy    %.1e of the %s, where %g was asked\n",
               json_number_of(accuracy, "reached"), json_text_of(accuracy, "of"), asked);
    else
        printf("ACCURACY MISSED: not all is within %g; see the warning below\n", asked);
    printf("Mesh        %.0f x %.0f cells and %.0f DoFs, in solve %.0f\n",
           json_number_or_nan(json_array_get(cells, 0)),
           json_number_or_nan(json_array_get(cells, 1)), json_number_of(report, "dofs"),
           json_number_of(accuracy, "solves"));
    print_breaks(report);
}

#include "io/grids/spacing.h"

#include <float.h>
#include <math.h>

/* The last decimal place that the values use, if they were printed with up to six; else zero. */
static double last_decimal(const double *values, int64_t count) {
    for (int places = 0; places <= 6; places++) {
        const double scale = pow(10, places);
        int64_t i = 0;
        while (i < count && fabs(values[i] * scale - round(values[i] * scale)) < 1e-4) i++;
        if (i == count) return places ? 1 / scale : 0;
    }
    return 0;
}

spacing spacing_of(const double *values, int64_t count, const array *source) {
    const double first = values[0], last = values[count - 1];
    const double step = (last - first) / (double)(count - 1);
    spacing found = {.low = fmin(first, last), .high = fmax(first, last), .expected = first};
    double farthest = 0;
    for (int64_t i = 1; i < count; i++) {
        const double expected = first + (double)i * step, distance = fabs(values[i] - expected);
        if (distance > farthest) farthest = distance, found.worst = i, found.expected = expected;
    }
    const double size = fmax(fabs(first), fabs(last));
    const bool is_single = source->kind == NUMBER_FLOAT && source->bytes <= 4;
    const double in_type = 2 * size * (is_single ? FLT_EPSILON : DBL_EPSILON);
    /* Doubles may have been floats, or text of six digits, but that must leave the step clear. */
    const double in_print = fmax(1e-5 * size, 1.001 * last_decimal(values, count));
    const double allowed = fmax(fmin(in_type, fabs(step) / 4), fmin(in_print, fabs(step) / 50));
    found.is_even = step != 0 && farthest <= allowed;
    found.noise = fmin(in_type + 2 * farthest, fabs(step) / 4);
    return found;
}

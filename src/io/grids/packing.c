#include "io/grids/packing.h"

#include "io/failure.h"

#include <float.h>
#include <math.h>
#include <strings.h>

/* An attribute may have another type than the data that it speaks of. */
static double as_stored(const packing *rules, const array *data, double value) {
    if (data->kind == NUMBER_FLOAT && data->bytes == 4 && fabs(value) <= FLT_MAX * (1 + 1e-8))
        return (float)value;
    return value < 0 ? value + rules->wrap : value;
}

static void add_mark(packing *rules, const array *data, double value, const char *meaning) {
    rules->mark[rules->marks].value = as_stored(rules, data, value);
    rules->mark[rules->marks++].meaning = meaning;
}

/* What libnetcdf leaves where nothing was written. Bytes have no value to spare, and only the
 * floats' is too odd to be data in another format. NaN stands for none. */
static double default_fill(const array_file *file, const array *data) {
    if (data->kind == NUMBER_FLOAT) return 9.9692099683868690e+36;
    if (!file->is_netcdf || data->bytes == 1) return NAN;
    const double span = ldexp(1, 8 * data->bytes);
    return data->kind == NUMBER_SIGNED ? 1 - span / 2 : span - 1;
}

static void find_valid_range(array_file *file, const array *data, packing *rules) {
    double values[MOST_NUMBERS];
    if (array_numbers(file, data->name, "valid_range", values) == 2)
        for (int end = 0; end < 2; end++) rules->valid[end] = as_stored(rules, data, values[end]);
    for (int end = 0; end < 2; end++)
        if (array_numbers(file, data->name, end ? "valid_max" : "valid_min", values) == 1)
            rules->valid[end] = as_stored(rules, data, values[0]);
}

packing packing_of(array_file *file, const array *data) {
    packing rules = {.scale = 1, .valid = {-INFINITY, INFINITY}};
    double values[MOST_NUMBERS];
    char text[NAME_SIZE];
    if (array_numbers(file, data->name, "scale_factor", values) > 0) rules.scale = values[0];
    if (array_numbers(file, data->name, "add_offset", values) > 0) rules.offset = values[0];
    if (data->kind == NUMBER_SIGNED && array_text(file, data->name, "_Unsigned", text) &&
        strcasecmp(text, "true") == 0)
        rules.wrap = ldexp(1, 8 * data->bytes);
    const int fills = array_numbers(file, data->name, "_FillValue", values);
    for (int i = 0; i < fills; i++) add_mark(&rules, data, values[i], "the fill value");
    for (int i = array_numbers(file, data->name, "missing_value", values) - 1; i >= 0; i--)
        add_mark(&rules, data, values[i], "the missing_value");
    if ((fills == 0 && rules.wrap == 0) || data->kind == NUMBER_FLOAT)
        add_mark(&rules, data, default_fill(file, data), "NetCDF's fill value for unwritten data");
    /* Writers disagree on whether the range is of packed or of unpacked values. */
    if (rules.scale == 1 && rules.offset == 0) find_valid_range(file, data, &rules);
    return rules;
}

int64_t unpack(const packing *rules, double *values, int64_t count, bh_error *what) {
    const bool scales = rules->scale != 1 || rules->offset != 0;
    for (int64_t i = 0; i < count; i++) {
        const double stored = rules->wrap && values[i] < 0 ? values[i] + rules->wrap : values[i];
        for (int m = 0; m < rules->marks; m++)
            if (stored == rules->mark[m].value) {
                fail(what, BH_BAD_INPUT, "%s, %g,", rules->mark[m].meaning, stored);
                return i;
            }
        values[i] = scales ? stored * rules->scale + rules->offset : stored;
        if (!isfinite(values[i])) {
            fail(what, BH_BAD_INPUT, isnan(values[i]) ? "NaN" : "infinite");
            return i;
        }
        if (stored < rules->valid[0] || stored > rules->valid[1]) {
            fail(what, BH_BAD_INPUT, "%g, outside its valid range,", stored);
            return i;
        }
    }
    return -1;
}

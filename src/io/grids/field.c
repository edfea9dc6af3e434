#include "io/grids/field.h"

#include "io/failure.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

bh_status field_init(field *it, int dim, bh_error *error) {
    const array *data = &it->data;
    snprintf(it->label, sizeof it->label, "%.300s%s'%.300s'", data->name,
             data->name[0] ? " in " : "", it->file.name);
    if (data->kind == NUMBER_NONE)
        return fail(error, BH_BAD_INPUT, "%s holds no real numbers; store floats or integers",
                    it->label);
    it->dim = dim;
    it->rules = packing_of(&it->file, data);
    for (int a = 0; a < dim && a < data->rank; a++) {
        it->axis[a].dimension = data->rank - 1 - a;
        it->axis[a].count = data->shape[data->rank - 1 - a];
    }
    return BH_OK;
}

/* From an index in the file to one from the low end, or back. */
static int64_t turned(const field_axis *axis, int64_t index) {
    return axis->falling ? axis->count - 1 - index : index;
}

static void append_place(const field *it, const int64_t *index, const field_places *places,
                         bh_error *error) {
    append_message(error, " at");
    for (int a = 0; places && a < it->dim; a++) {
        const field_axis *axis = &it->axis[a];
        append_message(
            error, " %c = %.10g,", "xyz"[a],
            places -> coordinate(places->context, a, turned(axis, index[axis->dimension])));
    }
    for (int d = 0; d < it->data.rank; d++)
        append_message(error, "%s%lld", d ? ", " : " index [", (long long)index[d]);
    append_message(error, "]");
}

bh_status field_check(field *it, const field_places *places, bh_error *error) {
    array_fault fault;
    if (array_is_complete(&it->file, &it->data, &fault)) return BH_OK;
    fail(error, BH_BAD_INPUT, "%s %s", it->label,
         fault.has_place ? "has no data" : "cannot be read");
    if (fault.has_place) append_place(it, fault.index, places, error);
    append_message(error, ": %s", fault.why.message);
    return BH_BAD_INPUT;
}

static void unpack_with_gaps(const packing *rules, double *values, int64_t count) {
    bh_error unused;
    for (int64_t done = 0; done < count;) {
        const int64_t bad =
            isnan(values[done]) ? 0 : unpack(rules, values + done, count - done, &unused);
        if (bad < 0) return;
        done += bad;
        values[done++] = NAN;
    }
}

static bh_status read_stored(field *it, const int64_t *first, const int64_t *count, int64_t total,
                             const field_places *places, double *values, bh_error *error) {
    if (!it->file.format->read(&it->file, &it->data, first, count, values))
        return fail(error, BH_BAD_INPUT, "cannot read %s; the file may be damaged", it->label);
    if (it->may_have_gaps) {
        unpack_with_gaps(&it->rules, values, total);
        return BH_OK;
    }
    bh_error what;
    int64_t bad = unpack(&it->rules, values, total, &what), index[MOST_DIMENSIONS] = {0};
    if (bad < 0) return BH_OK;
    for (int d = it->data.rank - 1; d >= 0; bad /= count[d--]) index[d] = first[d] + bad % count[d];
    fail(error, BH_BAD_INPUT, "%s is %.200s", it->label, what.message);
    append_place(it, index, places, error);
    append_message(error, "; put a finite value there, such as 0 for no load");
    return BH_BAD_INPUT;
}

static bool is_in_order(const field *it) {
    for (int a = 0; a < it->dim; a++)
        if (it->axis[a].falling || (a > 0 && it->axis[a].dimension > it->axis[a - 1].dimension))
            return false;
    return true;
}

static void put_in_order(const field *it, const int64_t *count, const double *stored,
                         double *values) {
    int64_t stride[3] = {0}, extent[3] = {1, 1, 1};
    for (int a = 0; a < it->dim; a++) {
        const field_axis *axis = &it->axis[a];
        extent[a] = count[axis->dimension];
        stride[a] = 1;
        for (int d = axis->dimension + 1; d < it->data.rank; d++) stride[a] *= count[d];
        if (!axis->falling) continue;
        stored += (extent[a] - 1) * stride[a];
        stride[a] = -stride[a];
    }
    for (int64_t k = 0; k < extent[2]; k++)
        for (int64_t j = 0; j < extent[1]; j++)
            for (int64_t i = 0; i < extent[0]; i++)
                *values++ = stored[i * stride[0] + j * stride[1] + k * stride[2]];
}

bh_status field_read(field *it, const bh_block *window, const field_places *places, double *values,
                     bh_error *error) {
    int64_t first[MOST_DIMENSIONS] = {0}, count[MOST_DIMENSIONS], total = 1;
    for (int d = 0; d < MOST_DIMENSIONS; d++) count[d] = 1;
    for (int a = 0; a < it->dim; a++) {
        const field_axis *axis = &it->axis[a];
        const int64_t last = window->first[a] + window->count[a] - 1;
        first[axis->dimension] = axis->falling ? turned(axis, last) : window->first[a];
        total *= count[axis->dimension] = window->count[a];
    }
    if (total == 0) return BH_OK;
    if (is_in_order(it)) return read_stored(it, first, count, total, places, values, error);
    double *stored = malloc(total * sizeof *stored);
    if (!stored)
        return fail(error, BH_OUT_OF_MEMORY, "no memory is left to read %s; use more nodes",
                    it->label);
    const bh_status status = read_stored(it, first, count, total, places, stored, error);
    if (status == BH_OK) put_in_order(it, count, stored, values);
    free(stored);
    return status;
}

void field_close(field *it) {
    for (int a = 0; a < 3; a++) free(it->axis[a].coordinates);
    array_file_close(&it->file);
}

#include "cli/report/readings.h"

#include "cli/report/warnings.h"
#include "io/failure.h"
#include "io/moments.h"
#include "io/shear.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Each row has the quantities in their order: the minima, the maxima, and then each probe's.
 * The probes' shear forces follow, since they have no extremes. */
enum { MINIMA, MAXIMA, FIRST_PROBE };

typedef struct {
    int dim, quantities, rows, shears;
    bh_reading *entries;
} reading_table;

static bh_reading *row_of(const reading_table *table, int row) {
    return table->entries + (size_t)row * table->quantities;
}

static bh_reading *shear_of(const reading_table *table, int row) {
    return row_of(table, table->rows) + (size_t)(row - FIRST_PROBE) * table->shears;
}

static bh_status fill(const reading_table *table, const solve_settings *settings, bh_solver *solver,
                      bh_error *error) {
    for (int q = 0; q < table->quantities; q++) {
        bh_reading extremes[2];
        TRY(bh_find_extremes(solver, (bh_quantity)q, extremes, error));
        row_of(table, MINIMA)[q] = extremes[0];
        row_of(table, MAXIMA)[q] = extremes[1];
        for (int row = FIRST_PROBE; row < table->rows; row++) {
            bh_reading *reading = row_of(table, row) + q;
            *reading = (bh_reading){.quantity = (bh_quantity)q, .mesh_error = NAN};
            memcpy(reading->point, settings->probes.items[row - FIRST_PROBE].entry,
                   sizeof reading->point);
        }
    }
    for (int row = FIRST_PROBE; row < table->rows; row++) {
        for (int n = 0; n < table->shears; n++) {
            shear_of(table, row)[n] = *row_of(table, row);
            shear_of(table, row)[n].quantity = BH_SHEAR_X + n;
        }
    }
    const int64_t count = shear_of(table, table->rows) - table->entries;
    TRY(bh_probe_readings(solver, count - FIRST_PROBE * table->quantities,
                          row_of(table, FIRST_PROBE), error));
    if (settings->no_mesh_error) return BH_OK;
    return bh_estimate_mesh_errors(solver, count, table->entries, error);
}

static json_t *reading_to_json(const bh_reading *reading, int dim) {
    return json_pack("{s:o, s:o, s:o}", "point", json_numbers(reading->point, dim), "value",
                     json_number(reading->value), "mesh_error", json_number(reading->mesh_error));
}

/* `shear` is NULL if the degree is too low. */
static void add_shear(json_t *probe, const bh_reading *shear) {
    json_t *values = json_object(), *errors = json_object();
    for (int n = 0; n < SHEARS; n++) {
        json_set_number(values, shear_names[n], shear ? shear[n].value : NAN);
        json_set_number(errors, shear_names[n], shear ? shear[n].mesh_error : NAN);
    }
    json_object_set_new(probe, "shear", values);
    json_object_set_new(probe, "shear_mesh_error", errors);
    if (!shear)
        json_object_set_new(probe, "shear_note", json_text("shear needs --degree 3 or more"));
}

static json_t *probe_to_json(const reading_table *table, int index) {
    const bh_reading *row = row_of(table, index);
    json_t *probe = reading_to_json(row, table->dim);
    if (table->quantities == 1) return probe;
    json_t *moments = json_object(), *errors = json_object();
    for (int n = 0; n < MOMENTS; n++) {
        json_set_number(moments, moment_names[n], row[BH_MOMENT_XX + n].value);
        json_set_number(errors, moment_names[n], row[BH_MOMENT_XX + n].mesh_error);
    }
    json_object_set_new(probe, "moments", moments);
    json_object_set_new(probe, "moments_mesh_error", errors);
    add_shear(probe, table->shears ? shear_of(table, index) : NULL);
    return probe;
}

static json_t *extremes_to_json(const reading_table *table) {
    json_t *extremes = json_object();
    for (int q = 0; q < table->quantities; q++)
        json_object_set_new(extremes, q == BH_DEFLECTION ? "u" : moment_names[q - BH_MOMENT_XX],
                            json_pack("{s:o, s:o}", "min",
                                      reading_to_json(row_of(table, MINIMA) + q, table->dim), "max",
                                      reading_to_json(row_of(table, MAXIMA) + q, table->dim)));
    return extremes;
}

static bool is_worse(const bh_reading *one, const bh_reading *other) {
    if (one->mesh_error != other->mesh_error) return one->mesh_error > other->mesh_error;
    return fabs(one->value) > fabs(other->value);
}

/* Of the quantities from `first` to before `end`. The moments share a scale, since one of them may
 * vanish everywhere. */
static void warn_of_mesh(json_t *report, const reading_table *table, const solve_settings *settings,
                         int first, int end) {
    /* A refinement for these probes has spoken of them. */
    if (settings->accuracy > 0 && options_given(&settings->options, "probe")) return;
    mesh_doubt doubt = {0};
    for (int row = MINIMA; row <= MAXIMA; row++)
        for (int q = first; q < end; q++)
            doubt.scale = fmax(doubt.scale, fabs(row_of(table, row)[q].value));
    for (int row = FIRST_PROBE; row < table->rows; row++) {
        bool doubtful = false;
        for (const bh_reading *at = row_of(table, row) + first; at < row_of(table, row) + end;
             at++) {
            if (!(at->mesh_error > 0.01 * doubt.scale)) continue;
            doubtful = true;
            if (!doubt.worst || is_worse(at, doubt.worst)) doubt.worst = at;
        }
        doubt.probes += doubtful;
    }
    if (doubt.worst) warn_of_mesh_error(report, &doubt, settings);
}

bh_status report_readings(json_t *report, const solve_settings *settings, bh_solver *solver,
                          bh_error *error) {
    reading_table table = {.dim = settings->solver.dim,
                           .quantities = isnan(settings->solver.poisson_ratio) ? 1 : 1 + MOMENTS,
                           .rows = FIRST_PROBE + settings->probes.count,
                           .shears = has_shear(&settings->solver) ? SHEARS : 0};
    table.entries = allocate_or_abort((size_t)table.rows * (table.quantities + table.shears) *
                                      sizeof(bh_reading));
    const bh_status status = fill(&table, settings, solver, error);
    if (status == BH_OK) {
        json_t *probes = json_array();
        for (int row = FIRST_PROBE; row < table.rows; row++)
            json_array_append_new(probes, probe_to_json(&table, row));
        json_object_set_new(report, "probes", probes);
        json_object_set_new(report, "extremes", extremes_to_json(&table));
        warn_of_mesh(report, &table, settings, BH_DEFLECTION, BH_MOMENT_XX);
        warn_of_mesh(report, &table, settings, BH_MOMENT_XX, table.quantities);
    }
    free(table.entries);
    return status;
}

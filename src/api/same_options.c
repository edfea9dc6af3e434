/* Compares the ranks' options. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "api/maps/checks.h"

/* A field that may differ between the ranks, or else the type of its entries. */
typedef enum { MAY_DIFFER, INT, INT64, DOUBLE } FieldKind;

/* All of bh_options, in its order. Arrays go by direction. */
/* clang-format off */
#define EACH_OPTION(X)                                                                             \
    X(struct_size, MAY_DIFFER) X(dim, INT) X(degree, INT) X(cells, INT64) X(size, DOUBLE)          \
    X(penalty, DOUBLE) X(boundary_penalty, DOUBLE) X(tol, DOUBLE) X(max_iterations, INT)           \
    X(precision, INT) X(simd, MAY_DIFFER) X(threads, MAY_DIFFER) X(grid, INT)                      \
    X(monitor, MAY_DIFFER) X(monitor_context, MAY_DIFFER) X(backend, INT) X(transport, INT)        \
    X(method, INT) X(restart, INT) X(stop, INT) X(smoother, INT) X(steps, INT) X(omega, DOUBLE)    \
    X(local_solver, INT) X(coarse_solver, INT) X(rigidity, DOUBLE) X(tension, DOUBLE)              \
    X(foundation, DOUBLE) X(boundary, INT) X(device, MAY_DIFFER) X(gather_below, DOUBLE)           \
    X(cycle, INT) X(start, INT) X(origin, DOUBLE) X(poisson_ratio, DOUBLE) X(launch, INT)         \
    X(timers, INT) X(supports, MAY_DIFFER) X(support_count, INT64) X(tension_along, DOUBLE) \
    X(breaks, MAY_DIFFER) X(rigidity_map, MAY_DIFFER) X(foundation_map, MAY_DIFFER)                \
    X(openings, MAY_DIFFER) X(opening_count, INT64) X(equation, INT) X(cancel, MAY_DIFFER)          \
    X(cancel_context, MAY_DIFFER)
/* clang-format on */

#define OPTION(name) (((bh_options *)NULL)->name)
#define AS_MEMBER(name, kind) __typeof__(OPTION(name))(name);
typedef struct {
    EACH_OPTION(AS_MEMBER)
} ListedOptions;
_Static_assert(sizeof(ListedOptions) == sizeof(bh_options), "add the new option to EACH_OPTION");

typedef struct {
    const char *name;
    FieldKind kind;
    size_t offset, size;
} OptionField;

#define AS_FIELD(name, kind)                                                                       \
    {#name, kind, offsetof(bh_options, name), sizeof(__typeof__(OPTION(name)))},
static const OptionField fields[] = {EACH_OPTION(AS_FIELD)};

static size_t entry_size(const OptionField *field) {
    return field->kind == INT ? sizeof(int) : sizeof(double);
}

static double entry_of(const bh_options *options, const OptionField *field, int n) {
    union {
        int small;
        int64_t large;
        double real;
    } entry = {0};
    memcpy(&entry, (const char *)options + field->offset + n * entry_size(field),
           entry_size(field));
    if (field->kind == DOUBLE) return entry.real;
    return field->kind == INT ? entry.small : (double)entry.large;
}

static bh_status compare(const OptionField *field, const bh_options *first, const bh_options *own,
                         int rank, bh_error *error) {
    int per_axis = (int)(field->size / entry_size(field)) / 3;
    for (int n = 0; n < (per_axis ? per_axis * own->dim : 1); n++) {
        double theirs = entry_of(first, field, n), ours = entry_of(own, field, n);
        if (theirs == ours || (isnan(theirs) && isnan(ours))) continue;
        char index[32] = "";
        if (per_axis == 1) (void)snprintf(index, sizeof index, "[%d]", n);
        if (per_axis > 1)
            (void)snprintf(index, sizeof index, "[%d][%d]", n / per_axis, n % per_axis);
        int digits = fabs(theirs - ours) < 1e-9 * fabs(ours) ? 17 : 10;
        return BH_FAIL(error, BH_BAD_INPUT,
                       "the option %s%s is %.*g on rank 0 but %.*g on rank %d; pass the same on "
                       "all ranks",
                       field->name, index, digits, theirs, digits, ours, rank);
    }
    return BH_OK;
}

static void digest_supports(Arguments *arguments, const bh_options *options) {
    for (int64_t n = 0; n < options->support_count; n++) {
        bh_digest(arguments, options->supports[n].point, 2);
        digest_number(arguments, options->supports[n].stiffness);
    }
}

static void digest_breaks(Arguments *arguments, const bh_options *options) {
    for (int a = 0; a < 2; a++) {
        digest_number(arguments, options->breaks[a] != NULL);
        if (options->breaks[a]) bh_digest(arguments, options->breaks[a], options->cells[a] + 1);
    }
}

static void digest_openings(Arguments *arguments, const bh_options *options) {
    for (int64_t n = 0; n < options->opening_count; n++) {
        bh_digest(arguments, options->openings[n].from, 2);
        bh_digest(arguments, options->openings[n].to, 2);
    }
}

/* Not the values, of which a rank need only have its own. */
static void digest_map(Arguments *arguments, const bh_map *map) {
    digest_number(arguments, map ? bh_map_power(map) : 0);
    const bh_raster *raster = map ? map->raster : NULL;
    digest_number(arguments, raster ? (double)raster->registration : -1);
    for (int a = 0; raster && a < 2; a++)
        bh_digest(arguments,
                  (double[]){(double)raster->count[a], raster->first[a], raster->step[a]}, 3);
}

static bh_status agree_on_lists(Team *team, const bh_options *options, bh_error *error) {
    static const char *const names[] = {"supports", "breaks", "openings", "maps of the rigidity",
                                        "maps of the foundation"};
    enum { LISTS = sizeof names / sizeof *names };
    Arguments lists[LISTS] = {0};
    digest_supports(lists, options);
    digest_breaks(lists + 1, options);
    digest_openings(lists + 2, options);
    digest_map(lists + 3, options->rigidity_map);
    digest_map(lists + 4, options->foundation_map);
    double largest[2 * LISTS];
    for (int n = 0; n < LISTS; n++) {
        largest[n] = (double)(lists[n].digest >> 11);
        largest[LISTS + n] = -largest[n];
    }
    bh_team_max(team, largest, 2 * LISTS);
    for (int n = 0; n < LISTS; n++)
        if (largest[n] != -largest[LISTS + n])
            return BH_FAIL(error, BH_BAD_INPUT,
                           "the ranks pass different %s; pass the same on all ranks", names[n]);
    return BH_OK;
}

bh_status bh_agree_on_options(Team *team, const bh_options *options, bh_error *error) {
    bh_options first = *options;
    bh_team_note(team, MPI_Bcast(&first, sizeof first, MPI_BYTE, 0, team->comm));
    bh_status status = BH_OK;
    for (size_t f = 0; f < sizeof fields / sizeof *fields && status == BH_OK; f++)
        if (fields[f].kind != MAY_DIFFER)
            status = compare(fields + f, &first, options, team->rank, error);
    BH_TRY(bh_team_agree(team, status, error));
    return agree_on_lists(team, options, error);
}

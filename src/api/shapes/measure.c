#include "api/shapes/measure.h"

#include <stdio.h>

#include "api/shapes/figure.h"
#include "api/shapes/on_plate.h"
#include "api/shapes/outline.h"
#include "api/shapes/patch.h"
#include "api/solver.h"

/* A smaller share of a shape's force, inside the box or outside, may be due to rounding. */
#define NEGLIGIBLE_SHARE 1e-6

typedef struct {
    char text[256];
} Name;

static Name point_name(const double *point, int dim) {
    Name name;
    if (dim == 2)
        (void)snprintf(name.text, sizeof name.text, "(%.10g, %.10g)", point[0], point[1]);
    else
        (void)snprintf(name.text, sizeof name.text, "(%.10g, %.10g, %.10g)", point[0], point[1],
                       point[2]);
    return name;
}

static Name shape_name(const bh_shape *shape, int dim) {
    Name name;
    if (shape->kind == BH_SHAPE_DISC)
        (void)snprintf(name.text, sizeof name.text, "the disc load of radius %.10g at %.80s",
                       shape->radius, point_name(shape->centre, 2).text);
    else
        (void)snprintf(name.text, sizeof name.text, "the %s load from %.80s to %.80s",
                       shape->kind == BH_SHAPE_PATCH ? "patch" : "line",
                       point_name(shape->from, dim).text, point_name(shape->to, dim).text);
    return name;
}

static bool is_finite(const bh_shape *shape, int dim) {
    bool finite = isfinite(shape->intensity);
    if (shape->kind == BH_SHAPE_DISC)
        return finite && isfinite(shape->centre[0]) && isfinite(shape->centre[1]) &&
               isfinite(shape->radius);
    for (int a = 0; a < dim; a++) finite &= isfinite(shape->from[a]) && isfinite(shape->to[a]);
    return finite;
}

static Measure measure_of(const Mesh *mesh, const bh_shape *shape) {
    Mesh box = *mesh;
    box.varies = box.discontinuous = false;
    FOR_AXES (a) box.axis[a].cells = 1, box.axis[a].lines = NULL;
    if (shape->kind == BH_SHAPE_DISC) {
        if (shape->radius <= 0) return (Measure){0, 0};
        Figure disc = bh_disc_figure(&box, shape);
        return (Measure){M_PI * disc.radius * disc.radius, bh_figure_in_cell(&disc, 0, 0)};
    }
    if (shape->kind == BH_SHAPE_LINE) {
        Figure line = bh_line_figure(&box, shape);
        return (Measure){
            hypotl((wide)shape->to[0] - shape->from[0], (wide)shape->to[1] - shape->from[1]),
            bh_figure_in_cell(&line, 0, 0)};
    }
    Measure measure = {1, 1};
    for (int a = 0; a < mesh->dim; a++) {
        measure.whole *= fabsl((wide)shape->to[a] - shape->from[a]);
        measure.inside *= patch_profile(&box, shape, a).step;
    }
    return measure;
}

/* How much of a shape rounding alone could move across a box's sides. */
static wide sliver_of(const Mesh *mesh, const bh_shape *shape, double (*slack)(const Mesh *, int)) {
    wide volume = (wide)mesh->axis[0].size * mesh->axis[1].size * mesh->axis[2].size, sliver = 0;
    for (int a = 0; a < mesh->dim; a++)
        sliver +=
            2 * slack(mesh, a) * (shape->kind == BH_SHAPE_LINE ? 1 : volume / mesh->axis[a].size);
    return sliver;
}

static bh_status check_form(const bh_shape *shape, int dim, bh_error *error) {
    if (!shape) return BH_FAIL(error, BH_BAD_INPUT, "the shape is NULL; pass a bh_shape");
    if ((unsigned)shape->kind > BH_SHAPE_LINE)
        return BH_FAIL(error, BH_BAD_INPUT, "the shape's kind is %d; choose a bh_shape_kind",
                       (int)shape->kind);
    if (dim == 3 && shape->kind != BH_SHAPE_PATCH)
        return BH_FAIL(error, BH_BAD_INPUT,
                       "disc and line loads are for 2D; in 3D, use a patch load or a formula");
    if (is_finite(shape, dim)) return BH_OK;
    return BH_FAIL(error, BH_BAD_INPUT, "%s has the intensity %g; all its numbers must be finite",
                   shape_name(shape, dim).text, shape->intensity);
}

bh_status bh_measure_shape(const Mesh *mesh, const bh_shape *shape, Measure *measure,
                           bh_error *error) {
    static const char *const remedies[] = {
        [BH_SHAPE_PATCH] = "give two opposite corners, which differ in every coordinate",
        [BH_SHAPE_DISC] = "give a positive radius, or use a point load",
        [BH_SHAPE_LINE] = "give two different ends, or use a point load"};
    int dim = mesh->dim;
    BH_TRY(check_form(shape, dim, error));
    *measure = measure_of(mesh, shape);
    if (measure->whole < DBL_MIN)
        return BH_FAIL(error, BH_BAD_INPUT, "%s is empty; %s", shape_name(shape, dim).text,
                       remedies[shape->kind]);
    wide rounding = fminl(sliver_of(mesh, shape, mesh_slack), NEGLIGIBLE_SHARE * measure->whole);
    if (!(measure->inside > rounding)) {
        double lower[3], upper[3];
        FOR_AXES (a) lower[a] = mesh->axis[a].origin, upper[a] = lower[a] + mesh->axis[a].size;
        return BH_FAIL(error, BH_BAD_INPUT,
                       "%s is outside the box, which goes from %s to %s; check its coordinates and "
                       "the box's origin",
                       shape_name(shape, dim).text, point_name(lower, dim).text,
                       point_name(upper, dim).text);
    }
    if (!isfinite((double)(measure->inside * shape->intensity)))
        return BH_FAIL(error, BH_BAD_INPUT, "the force of %s overflows; check its units",
                       shape_name(shape, dim).text);
    if (measure->whole - measure->inside <= rounding + 16 * DBL_EPSILON * measure->whole)
        measure->whole = measure->inside;
    return BH_OK;
}

static wide rounding_at_openings(const Mesh *mesh, const bh_shape *shape, Measure measure) {
    return fminl(sliver_of(mesh, shape, bh_edge_slack), NEGLIGIBLE_SHARE * measure.inside);
}

static bh_status check_on_plate(const bh_shape *shape, wide on_plate, wide rounding,
                                bh_error *error) {
    if (on_plate > rounding) return BH_OK;
    return BH_FAIL(error, BH_BAD_INPUT, "%s is in an opening; move it onto the plate",
                   shape_name(shape, 2).text);
}

bh_status bh_measure_on_plate(bh_solver *solver, const bh_shape *shape, Measure *measure,
                              bh_error *error) {
    const Mesh *mesh = &solver->mesh;
    if (!mesh_has_openings(mesh)) return BH_OK;
    double on_plate = (double)bh_shape_on_plate(mesh, shape, solver->mg.level->cells);
    bh_team_sum(&solver->team, &on_plate, 1);
    BH_TRY(check_on_plate(shape, on_plate, rounding_at_openings(mesh, shape, *measure), error));
    measure->inside = on_plate;
    return BH_OK;
}

bh_status bh_check_shape(const bh_options *options, const bh_shape *shape, double *share_inside,
                         bh_error *error) {
    BH_HOLD_TRAPS;
    bh_options complete;
    BH_TRY(bh_read_options(options, &complete, error));
    Mesh mesh = bh_mesh_of(&complete);
    Measure measure;
    BH_TRY(bh_measure_shape(&mesh, shape, &measure, error));
    if (complete.opening_count > 0) {
        wide on_plate = 0, rounding = rounding_at_openings(&mesh, shape, measure);
        BH_TRY(bh_shape_in_outline(&complete, shape, measure.inside, &on_plate, error));
        BH_TRY(check_on_plate(shape, on_plate, rounding, error));
        if (measure.inside - on_plate > rounding) measure.inside = on_plate;
    }
    if (share_inside) *share_inside = (double)(measure.inside / measure.whole);
    return BH_OK;
}

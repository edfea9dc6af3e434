#include "partition/merging.h"

#include <math.h>

#include "base/axis.h"

/* Below this a direct solve costs less than the levels that it spares. */
enum { FEW_NODES = 700 };

enum { BAND_CELLS = 4 };

static int64_t fewest_cells(const Mesh *mesh, int axis) {
    return mesh_is_periodic(mesh, axis) ? 3 : 2;
}

static double nodes_of(const Mesh *mesh) {
    return (double)box_volume(mesh_nodes(mesh));
}

/* Jumps that are nearly as weak go together, so that a scattered set leaves no stray lines. */
static void forget_weakest(const Mesh *mesh, Jumps *jumps) {
    double weakest = INFINITY;
    for (int a = 0; a < 2; a++)
        for (int64_t line = 1; line < mesh->axis[a].cells; line++)
            if (jumps->across[a][line] > 0) weakest = fmin(weakest, jumps->across[a][line]);
    for (int a = 0; a < 2; a++)
        for (int64_t line = 1; line < mesh->axis[a].cells; line++)
            if (jumps->across[a][line] <= 2 * weakest) jumps->across[a][line] = 0;
}

static int64_t next_kept_line(const Axis *axis, const double *jumps, int64_t line) {
    do line++;
    while (line < axis->cells && jumps[line] == 0);
    return line;
}

static double distance(const Axis *axis, int64_t from, int64_t to) {
    return (double)(axis_coordinate(axis, to, 0) - axis_coordinate(axis, from, 0));
}

static double widest_gap(const Axis *axis, const double *jumps) {
    double widest = 0;
    for (int64_t line = 0, next = 0; line < axis->cells; line = next) {
        next = next_kept_line(axis, jumps, line);
        widest = fmax(widest, distance(axis, line, next));
    }
    return widest;
}

/* The smoother cannot handle a band of many narrow cells among wide ones. So of the lines in such a
 * band only the two sides stay. Returns whether there was one. */
static bool forget_bands(const Axis *axis, double narrow, double *jumps) {
    bool found = false;
    for (int64_t first = 0; first < axis->cells;) {
        int64_t last = first, gaps = 0, next = next_kept_line(axis, jumps, first);
        for (; last < axis->cells && distance(axis, last, next) < narrow; gaps++) {
            last = next;
            next = next_kept_line(axis, jumps, last);
        }
        for (int64_t line = first + 1; gaps >= BAND_CELLS && line < last; line++) jumps[line] = 0;
        found |= gaps >= BAND_CELLS;
        first = gaps > 0 ? last : next;
    }
    return found;
}

/* The lines that stay must leave room for two more halvings, or for a direct solve. */
static void limit_jumps(const Mesh *mesh, Jumps *jumps) {
    for (;;) {
        for (int a = 0; a < 2; a++) /* a curved jump crosses many lines in a row */
            forget_bands(&mesh->axis[a], widest_gap(&mesh->axis[a], jumps->across[a]) / 6,
                         jumps->across[a]);
        Mesh least = *mesh;
        int64_t kept[2] = {0, 0};
        for (int a = 0; a < 2; a++) {
            for (int64_t line = 1; line < mesh->axis[a].cells; line++)
                kept[a] += jumps->across[a][line] > 0;
            least.axis[a].cells = max64(kept[a] + 1, fewest_cells(mesh, a));
        }
        if (nodes_of(&least) <= fmax(MOST_DIRECT_NODES, nodes_of(mesh) / 16)) return;
        forget_weakest(mesh, jumps);
    }
}

/* Of the two cells at an inner line; infinite if they must not merge. */
static double pair_width(const Mesh *mesh, const Jumps *jumps, int axis, int64_t line) {
    const Axis *along = &mesh->axis[axis];
    if (line >= along->cells || along->cells <= fewest_cells(mesh, axis) ||
        jumps->across[axis][line] > 0)
        return INFINITY;
    return (double)(axis_width(along, line - 1) + axis_width(along, line));
}

/* Of an odd run of cells, the widest that leaves pairs on both sides. */
static int64_t odd_one_out(const Axis *axis, int64_t first, int64_t end) {
    int64_t widest = first;
    for (int64_t cell = first; cell < end; cell += 2)
        if (axis_width(axis, cell) > 1.001 * axis_width(axis, widest)) widest = cell;
    return widest;
}

/* Returns the count of cells that are left. */
static int64_t merge_along(const Mesh *mesh, const Jumps *jumps, int axis, double limit,
                           int64_t *lines) {
    const Axis *along = &mesh->axis[axis];
    int64_t count = 0, spare = along->cells - fewest_cells(mesh, axis);
    for (int64_t cell = 0; cell < along->cells;) {
        int64_t end = cell + 1;
        while (pair_width(mesh, jumps, axis, end) <= limit) end++;
        int64_t single = (end - cell) % 2 ? odd_one_out(along, cell, end) : -1;
        while (cell < end) {
            bool merges = cell != single && spare > 0;
            lines[count++] = cell;
            spare -= merges;
            cell += 1 + merges;
        }
    }
    lines[count] = along->cells;
    return count;
}

static void merge_within(const Mesh *fine, const Jumps *jumps, double limit,
                         int64_t *finer_lines[2], Mesh *coarse) {
    for (int a = 0; a < 2; a++)
        coarse->axis[a].cells = merge_along(fine, jumps, a, limit, finer_lines[a]);
}

static double aspect_of(const Mesh *mesh) {
    double ratio = mesh_spacing(mesh, 0) / mesh_spacing(mesh, 1);
    return fmax(ratio, 1 / ratio);
}

/* Where one direction has stopped, the other's cells would grow too long for the smoother. */
static bool is_coarsest(const Mesh *fine, const Mesh *coarse) {
    if (nodes_of(coarse) == nodes_of(fine) || nodes_of(fine) <= FEW_NODES) return true;
    return nodes_of(fine) <= MOST_DIRECT_NODES &&
           aspect_of(coarse) > fmax(3, 1.4 * aspect_of(fine));
}

static double thinnest_pair(const Mesh *mesh, const Jumps *jumps) {
    double thinnest = INFINITY;
    for (int a = 0; a < 2; a++)
        for (int64_t line = 1; line < mesh->axis[a].cells; line++)
            thinnest = fmin(thinnest, pair_width(mesh, jumps, a, line));
    return isinf(thinnest) ? 0 : thinnest;
}

bool bh_merge_cells(const Mesh *fine, Jumps *jumps, int64_t *finer_lines[2], double *lines[2],
                    Mesh *coarse) {
    limit_jumps(fine, jumps);
    double outgrown = thinnest_pair(fine, jumps) / 2.5;
    bool has_bands = false;
    for (int a = 0; a < 2; a++)
        has_bands |= forget_bands(&fine->axis[a], outgrown, jumps->across[a]);
    double thinnest =
        has_bands && nodes_of(fine) <= MOST_DIRECT_NODES ? 0 : thinnest_pair(fine, jumps);
    *coarse = *fine;
    coarse->map = NULL;
    merge_within(fine, jumps, 1.51 * thinnest, finer_lines, coarse);
    /* A few narrow cells are not worth a level of their own. */
    if (nodes_of(coarse) > 0.7 * nodes_of(fine))
        merge_within(fine, jumps, 2.1 * thinnest, finer_lines, coarse);
    bool last = is_coarsest(fine, coarse);
    if (last) merge_within(fine, jumps, 0, finer_lines, coarse);
    for (int a = 0; a < 2; a++) {
        for (int64_t line = 0; line <= coarse->axis[a].cells; line++) {
            lines[a][line] = (double)axis_coordinate(&fine->axis[a], finer_lines[a][line], 0);
            jumps->across[a][line] = jumps->across[a][finer_lines[a][line]];
        }
        coarse->axis[a].lines = lines[a];
        coarse->axis[a].finer_lines = finer_lines[a];
    }
    return !last;
}

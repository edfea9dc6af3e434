/* Rows that miss the same cells make a strip, and each run of cells along a strip is a box. */
#include "fem/plate_boxes.h"

static int64_t end_of_strip(const Mesh *mesh, Box cells, int64_t first) {
    for (int64_t y = first + 1; y < cells.hi[1]; y++)
        for (int64_t x = cells.lo[0]; x < cells.hi[0]; x++)
            if (cell_is_missing(mesh, x, y) != cell_is_missing(mesh, x, first)) return y;
    return cells.hi[1];
}

static int64_t end_of_run(const Mesh *mesh, Box cells, int64_t x, int64_t y, bool missing) {
    while (x < cells.hi[0] && cell_is_missing(mesh, x, y) == missing) x++;
    return x;
}

bool bh_next_plate_box(const Mesh *mesh, Box cells, Box *box) {
    bool is_first = box_is_empty(*box);
    if (box_is_empty(cells)) return false;
    if (is_first) *box = cells;
    if (!mesh_has_openings(mesh)) return is_first;
    if (is_first) box->hi[1] = cells.lo[1];
    for (;;) {
        box->lo[0] = end_of_run(mesh, cells, box->hi[0], box->lo[1], true);
        box->hi[0] = end_of_run(mesh, cells, box->lo[0], box->lo[1], false);
        if (box->lo[0] < box->hi[0]) return true;
        if (box->hi[1] == cells.hi[1]) return false;
        box->hi[0] = cells.lo[0];
        box->lo[1] = box->hi[1];
        box->hi[1] = end_of_strip(mesh, cells, box->lo[1]);
    }
}

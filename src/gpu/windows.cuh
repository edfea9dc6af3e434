/* The product on a window of a plate that varies. Its fields lie in shared memory, and a thread
 * takes one line in each pass. */
#ifndef BH_GPU_WINDOWS_CUH
#define BH_GPU_WINDOWS_CUH

LINE lane lane_is_positive(lane value) {
    return value > 0 ? 1 : 0;
}

#include "lines/varying_lines.h"

enum { LINES_PER_CELL = K + 2 }; /* in the second pass: the face, and K + 1 coefficients */

/* The pointers are where cell (0, 0) has its entry, or would have it. */
struct Plate {
    VaryingTable table;
    const Interval *interval[2];
    const Coefficients *coefficients;
    int64_t coefficient_row;
    bool has_area_terms;
};

static const int64_t first_node[3] = {0, 0, 0};

static Plate plate_of(const Operator *matrix) {
    const VaryingTables *tables = &matrix->varying;
    const int64_t *lowest = tables->cells.lo, row = box_extent(tables->cells, 0);
    return {*(const VaryingTable *)matrix->cell.host,
            {(const Interval *)tables->intervals[0].device - lowest[0],
             (const Interval *)tables->intervals[1].device - lowest[1]},
            (const Coefficients *)tables->coefficients.device - (lowest[1] * row + lowest[0]),
            row,
            tables->has_area_terms};
}

/* From the cell (x, y) on. `fields` has room for `most` cells across. */
DEVICE Window window_at(const Plate &plate, View<const real> u, int x, int y, int across, int up,
                        real *fields, int most) {
    return {{across, up},
            plate.has_area_terms,
            {plate.interval[0] + x, plate.interval[1] + y},
            plate.coefficients + (y * plate.coefficient_row + x),
            plate.coefficient_row,
            u.at((int64_t)K * x, (int64_t)K * y, 0),
            u.row,
            fields + K,
            FIELD_COLUMNS_FOR(most),
            0};
}

/* The first two passes. All threads of the block must call it. */
DEVICE void weigh_window(const VaryingTable *t, const Window *w, bool exists, int thread) {
    if (exists && thread <= w->cells[0] * K) analyse_column(t, w, thread);
    if (exists && thread < 2 * K) analyse_beside(t, w, thread);
    __syncthreads();
    int y = thread / LINES_PER_CELL, n = thread % LINES_PER_CELL - 1;
    if (exists && n < 0 && y <= w->cells[1]) weigh_faces(t, w, y);
    if (exists && n >= 0 && y < w->cells[1]) {
        weigh_values(t, w, y, n, n < K - 1);
        if (n < K) weigh_slopes(t, w, y, n);
    }
    __syncthreads();
}

#endif

/* What the operators of both elements have in common. See cell_lines.h for the includer's part. */

/* The first direction reads only field MASSES, and the last writes only field COMPLETE. */
typedef enum { FIRST_AXIS, MIDDLE_AXIS, LAST_AXIS } AxisTurn;

/* One line of each field. Both pointers are at the first node of cell `first`. */
typedef struct {
    const real *in;
    real *out;
    int64_t in_stride, in_field, out_stride, out_field;
    int64_t first, cells; /* that cell's index, and how many cells the mesh has */
    int count;            /* of cells to do */
} Line;

LINE void load_cell(const real *at, int64_t stride, lane u[K + 1]) {
    FOR_UNROLLED (j, K + 1) u[j] = lane_load(at + j * stride);
}

/* A line needs the cells below its first, where they exist, and each step looks one cell ahead. */
LINE int first_step(const Line *line) {
    return line->first < CELLS_BELOW ? -1 - (int)line->first : -1 - CELLS_BELOW;
}

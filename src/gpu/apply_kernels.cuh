/* The operator. In 3D one kernel sweeps along z into the workspace, a thread per column: a tile
 * with its stencil in all three directions would not fit in shared memory. The other kernel does y
 * and x on a tile of a plane. It follows an element's cell lines. */
#ifndef BH_GPU_APPLY_KERNELS_CUH
#define BH_GPU_APPLY_KERNELS_CUH

enum {
    COLUMN_THREADS = 128,
    COLUMN_CELLS = 8,

    PLANE_THREADS = 256,
    TILE_COLUMNS = 128,              /* nodes, the stencil included */
    TILE_ROWS = 128 / BH_REAL_BYTES, /* as many as shared memory serves at once */
    TILE_PITCH = TILE_COLUMNS + 1,   /* odd, so that a column lies in different banks */
    TILE_FIELD = TILE_ROWS * TILE_PITCH,
    TILE_CELLS_X = (TILE_COLUMNS - SHARED_NODES) / CELL_STRIDE - CELLS_BELOW - 1,
    TILE_CELLS_Y = TILE_ROWS / CELL_STRIDE,
    TILE_MARGIN = CELLS_BELOW * CELL_STRIDE,
};

/* A range of cells along one direction. */
struct Span {
    int first, count, mesh_cells;
};

static Span span_of(const Mesh *mesh, Box cells, int axis) {
    return {(int)mesh_swept_cell(mesh, axis, cells.lo[axis]), (int)box_extent(cells, axis),
            (int)mesh_swept_count(mesh, axis)};
}

DEVICE Span piece_of(Span span, int index, int size) {
    return {span.first + index * size, min(size, span.count - index * size), span.mesh_cells};
}

DEVICE Span share_of(Span span, int index, int shares) {
    int begin = span.count * index / shares, end = span.count * (index + 1) / shares;
    return {span.first + begin, end - begin, span.mesh_cells};
}

DEVICE void sweep(const CellTable *table, AxisTurn turn, Span span, Line line) {
    line.first = span.first;
    line.count = span.count;
    line.cells = span.mesh_cells;
    if (span.count <= 0) return;
    LineState state = start_line();
    for (int c = first_step(&line); c < line.count; c++)
        advance_line(table, turn, &line, c, c, line.in + (c + 1) * CELL_STRIDE * line.in_stride,
                     &state);
}

struct ColumnJob {
    CellTable table;
    View<const real> x; /* both from the first column's first node */
    View<real> fields;
    int64_t field_stride;
    Span z;
    int width, columns, blocks_per_layer;
};

__global__ void __launch_bounds__(COLUMN_THREADS)
    apply_columns(const __grid_constant__ ColumnJob job) {
    int column = (int)(blockIdx.x % job.blocks_per_layer * COLUMN_THREADS + threadIdx.x);
    if (column >= job.columns) return;
    Span span = piece_of(job.z, (int)(blockIdx.x / job.blocks_per_layer), COLUMN_CELLS);
    int x = column % job.width, y = column / job.width,
        z = CELL_STRIDE * (span.first - job.z.first);
    sweep(&job.table, FIRST_AXIS, span,
          {job.x.at(x, y, z), job.fields.at(x, y, z), job.x.plane, 0, job.fields.plane,
           job.field_stride, 0, 0, 0});
}

struct PlaneJob {
    CellTable table[2];
    View<const real> in, b; /* all from the first node of the first cell, in the first plane */
    View<real> out;
    int64_t field_stride;
    Span x, y;
    int tiles_x, tiles_y;
    int lo[2], hi[2]; /* the nodes to write, counted likewise */
};

DEVICE void apply_tile(const PlaneJob &job, AxisTurn y_turn) {
    real *fields = (real *)shared_memory, *result = fields + FIELDS * TILE_FIELD;
    int t = (int)threadIdx.x;
    Triple tile = split_index(blockIdx.x, job.tiles_x, job.tiles_y);
    Span x = piece_of(job.x, tile.x, TILE_CELLS_X), y = piece_of(job.y, tile.y, TILE_CELLS_Y);
    int left = CELL_STRIDE * (x.first - job.x.first), top = CELL_STRIDE * (y.first - job.y.first);

    int column = t % TILE_COLUMNS - TILE_MARGIN;
    if (column >= -CELL_STRIDE * min(x.first, (int)CELLS_BELOW) &&
        column <= CELL_STRIDE * min(x.count + 1, x.mesh_cells - x.first) - !SHARED_NODES) {
        Span share = share_of(y, t / TILE_COLUMNS, PLANE_THREADS / TILE_COLUMNS);
        int row = CELL_STRIDE * (share.first - y.first);
        sweep(&job.table[1], y_turn, share,
              {job.in.at(left + column, top + row, tile.z),
               fields + row * TILE_PITCH + TILE_MARGIN + column, job.in.row, job.field_stride,
               TILE_PITCH, TILE_FIELD, 0, 0, 0});
    }
    __syncthreads();

    if (t % TILE_ROWS < CELL_STRIDE * y.count) {
        Span share = share_of(x, t / TILE_ROWS, PLANE_THREADS / TILE_ROWS);
        int start = t % TILE_ROWS * TILE_PITCH + CELL_STRIDE * (share.first - x.first);
        sweep(&job.table[0], LAST_AXIS, share,
              {fields + start + TILE_MARGIN, result + start, 1, TILE_FIELD, 1, 0, 0, 0, 0});
    }
    __syncthreads();

    column = t % TILE_COLUMNS;
    if (column >= CELL_STRIDE * x.count || left + column < job.lo[0] || left + column >= job.hi[0])
        return;
    for (int row = t / TILE_COLUMNS; row < CELL_STRIDE * y.count;
         row += PLANE_THREADS / TILE_COLUMNS) {
        if (top + row < job.lo[1] || top + row >= job.hi[1]) continue;
        real value = result[row * TILE_PITCH + column];
        if (job.b.origin) value = *job.b.at(left + column, top + row, tile.z) - value;
        *job.out.at(left + column, top + row, tile.z) = value;
    }
}

__global__ void __launch_bounds__(PLANE_THREADS)
    apply_planes_2d(const __grid_constant__ PlaneJob job) {
    apply_tile(job, FIRST_AXIS);
}

__global__ void __launch_bounds__(PLANE_THREADS)
    apply_planes_3d(const __grid_constant__ PlaneJob job) {
    apply_tile(job, MIDDLE_AXIS);
}

/* `in` is x in 2D, and in 3D the first of the fields. */
static void launch_planes(GpuDevice *gpu, const Operator *matrix, Box cells, const Vector *in,
                          const Vector *b, Vector *y) {
    const Mesh *mesh = &matrix->mesh;
    Box written = mesh_swept_unknowns(mesh, cells);
    const int64_t corner[3] = {CELL_STRIDE * cells.lo[0], CELL_STRIDE * cells.lo[1], written.lo[2]};
    const CellTable *tables = (const CellTable *)matrix->cell.host;
    PlaneJob job = {{tables[0], tables[1]},
                    view_from<const real>(in, corner),
                    view_from<const real>(b, corner),
                    view_from<real>(y, corner),
                    box_volume(in->nodes),
                    span_of(mesh, cells, 0),
                    span_of(mesh, cells, 1),
                    (int)ceil_div(box_extent(cells, 0), TILE_CELLS_X),
                    (int)ceil_div(box_extent(cells, 1), TILE_CELLS_Y),
                    {(int)(written.lo[0] - corner[0]), (int)(written.lo[1] - corner[1])},
                    {(int)(written.hi[0] - corner[0]), (int)(written.hi[1] - corner[1])}};
    Grid grid = {box_extent(written, 2) * job.tiles_x * job.tiles_y, PLANE_THREADS,
                 sizeof(real[FIELDS + 1][TILE_FIELD])};
    launch(gpu, gpu->compute, mesh->dim == 2 ? apply_planes_2d : apply_planes_3d, grid, job);
}

/* Returns the first of the fields, which follow each other in the workspace. */
static Vector launch_columns(GpuDevice *gpu, const Operator *matrix, Box cells, const Vector *x) {
    const Mesh *mesh = &matrix->mesh;
    Box nodes = mesh_closure(mesh, mesh_surround(mesh, cells, uniform_reach(CELLS_BELOW, 1)));
    nodes.lo[2] = CELL_STRIDE * cells.lo[2];
    nodes.hi[2] = CELL_STRIDE * cells.hi[2];
    Vector fields = {gpu->workspace, matrix->real, nodes};
    int64_t columns = vector_stride(&fields, 2);
    ColumnJob job = {((const CellTable *)matrix->cell.host)[2],
                     view_from<const real>(x, nodes.lo),
                     view_from<real>(&fields, nodes.lo),
                     box_volume(nodes),
                     span_of(mesh, cells, 2),
                     (int)box_extent(nodes, 0),
                     (int)columns,
                     (int)ceil_div(columns, COLUMN_THREADS)};
    Grid grid = {job.blocks_per_layer * ceil_div(job.z.count, COLUMN_CELLS), COLUMN_THREADS, 0};
    launch(gpu, gpu->compute, apply_columns, grid, job);
    return fields;
}

static int64_t nodes_read(int64_t cells) {
    return CELL_STRIDE * (CELLS_BELOW + cells + 1) + SHARED_NODES;
}

/* Bricks whose fields fit in the workspace. They stay wide, and are thinned in z first. */
static Tiling bricks_of(const GpuDevice *gpu, Box cells) {
    int64_t room = (int64_t)(gpu->workspace_bytes / sizeof(real[FIELDS])), most[3];
    FOR_AXES (a) most[a] = box_extent(cells, a);
    while (nodes_read(most[0]) * nodes_read(most[1]) * CELL_STRIDE * most[2] > room) {
        bool narrow = most[0] == 1 && most[1] == 1;
        int a = most[2] > COLUMN_CELLS || narrow ? 2 : 2 * most[1] > most[0] && most[1] > 1 ? 1 : 0;
        most[a] = (most[a] + 1) / 2;
    }
    return box_tiling(cells, most);
}

static void apply_box(GpuDevice *gpu, const Operator *matrix, Box cells, const Vector *x,
                      const Vector *b, Vector *y) {
    cells = mesh_with_outer_cells(&matrix->mesh, cells);
    if (matrix->mesh.dim == 2) return launch_planes(gpu, matrix, cells, x, b, y);
    Tiling bricks = bricks_of(gpu, cells);
    for (int64_t n = 0; n < bricks.count; n++) {
        Vector fields = launch_columns(gpu, matrix, box_tile(&bricks, n), x);
        launch_planes(gpu, matrix, box_tile(&bricks, n), &fields, b, y);
    }
}

#endif

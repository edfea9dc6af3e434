/* One colour of the smoother: sorts the patches by kind and hands them out in batches. The includer
 * brings its element's Batch. */
#ifndef BH_CPU_SMOOTH_KERNEL_H
#define BH_CPU_SMOOTH_KERNEL_H

typedef struct {
    Batch batch;
    int dim, queued; /* lanes, train by train */
    int dealt;       /* shares handed out so far */
} PatchQueue;

LINE int lane_of(int queued) {
    return queued % PIECES * PIECE + queued / PIECES;
}

/* A colour's rows of patches are two cells apart. A batch fetches its share of the rows that
 * the next such row adds, which are contiguous in each plane. In 3D the planes of a high degree
 * leave no room for that in the cache, and a narrow box would fetch mostly what it does not need.
 */
static void plan_lookahead(const PatchQueue *queue, Box patches, int64_t row_start, int64_t along) {
    enum { SHARE = 2 * CELL_STRIDE * PERIOD * LANES };
    const Batch *batch = &queue->batch;
    Lookahead *ahead = &batch->scratch->ahead;
    int64_t row = batch->stride[1], plane = batch->stride[2];
    int64_t inside = row_start + 2 * CELL_STRIDE * (row + along);
    if (2 * CELL_STRIDE * box_extent(patches, 0) < row || (queue->dim == 3 && CELL_STRIDE > 4))
        return;
    if (queue->dim == 2) {
        add_stretch(ahead, batch->b, inside, SHARE, 0, 1);
        add_stretch(ahead, batch->x, inside + CELL_STRIDE * row, SHARE, 0, 1);
        return;
    }
    add_stretch(ahead, batch->b, inside + SHARED_NODES * plane, SHARE, plane, MODES);
    add_stretch(ahead, batch->x, inside + NODES * plane, SHARE, plane, CELL_STRIDE);
    add_stretch(ahead, batch->x, inside - CELL_STRIDE * plane, SHARE, plane, CELL_STRIDE);
    add_stretch(ahead, batch->x, inside + CELL_STRIDE * row, SHARE, plane, NODES);
}

static void run_queue(PatchQueue *queue) {
    Batch *batch = &queue->batch;
    PatchLanes *lanes = &batch->lanes;
    if (!queue->queued) return;
    for (int n = queue->queued; n < LANES; n++) lanes->corner[lane_of(n)] = lanes->corner[0];
    const real *middle = batch->x + K * (batch->stride[1] + (queue->dim == 3) * batch->stride[2]);
    if (!batch->skip_residual) load_row(lanes, middle, K, 1, 0, &batch->centre);
    if (queue->dim == 2)
        smooth_batch_2d(batch);
    else
        smooth_batch_3d(batch);
    queue->queued = 0;
    FOR_UNROLLED (i, PIECE) lanes->cars[i] = 0;
    clear_lookahead(&batch->scratch->ahead);
}

static void queue_row(PatchQueue *queue, const Smoothing *job, Box patches, int64_t y, int64_t z) {
    PatchLanes *lanes = &queue->batch.lanes;
    int64_t left = job->x->nodes.lo[0], step = colour_step(job->colour, 0);
    int64_t row_start = vector_index(job->x, left, CELL_STRIDE * (y - 1),
                                     queue->dim == 3 ? CELL_STRIDE * (z - 1) : 0);
    int cars = lanes->in_trains ? PIECES : 1;
    for (int64_t x = first_in_row(queue->dim, job->colour, patches.lo[0], y, z); x < patches.hi[0];
         x += cars * step) {
        int64_t along = CELL_STRIDE * (x - 1) - left;
        int first = lane_of(queue->queued);
        lanes->corner[first] = row_start + along;
        lanes->cars[first % PIECE] += (int)min64(ceil_div(patches.hi[0] - x, COLOUR_PERIOD), cars);
        queue->queued += cars;
        if (queue->queued < LANES) continue;
        plan_lookahead(queue, patches, row_start, along);
        run_queue(queue);
    }
}

/* Queues a share of the colour's patches in a box, in the order of memory. A small box is cut into
 * fewer shares, to fill their lanes, and these are dealt out in turn. */
static void queue_patches(PatchQueue *queue, const Smoothing *job, Box patches, int part,
                          int parts) {
    PatchLanes *lanes = &queue->batch.lanes;
    bool in_trains = job->colour != EVERY_COLOUR && queue->batch.axis[0].symmetric &&
                     box_extent(patches, 0) > (PIECES - 1) * COLOUR_PERIOD;
    if (in_trains != lanes->in_trains) run_queue(queue);
    lanes->in_trains = in_trains;
    Lattice rows = colour_rows(queue->dim, job->colour, patches);
    int64_t count = rows.count[1] * rows.count[2];
    int64_t shares = min64(min64(ceil_div(count * rows.count[0], LANES), count), parts);
    int64_t share = (part + parts - queue->dealt % parts) % parts;
    if (shares < parts) queue->dealt += (int)shares; /* large boxes stay with their threads */
    if (share >= shares) return;
    for (int64_t row = count * share / shares; row < count * (share + 1) / shares; row++)
        queue_row(queue, job, patches,
                  rows.first[1] + colour_step(job->colour, 1) * (row % rows.count[1]),
                  rows.first[2] + colour_step(job->colour, 2) * (row / rows.count[1]));
}

static void choose_kinds(Batch *batch, const Operator *matrix, int kinds) {
    for (int a = 0; a < matrix->mesh.dim; a++) {
        PatchKind kind = kind_along(kinds, a);
        PatchTable *table = &batch->scratch->table[a];
        const real *entries = (const real *)matrix->patch.device +
                              (a * PATCH_KINDS + kind) * sizeof *table / sizeof(Weight);
        size_t bytes = kind == PATCH_MIDDLE ? sizeof table->half : sizeof *table;
        spread_table(entries, (int)(bytes / sizeof(Weight)), table);
        batch->axis[a] = (PatchAxis){kind == PATCH_MIDDLE, &table->half, table->crossed};
        int64_t vertex = patches_of_kind(&matrix->mesh, a, kind).lo;
        batch->neighbour[a][0] = kind == PATCH_MIDDLE || vertex > 1;
        batch->neighbour[a][1] = kind == PATCH_MIDDLE || vertex + 1 < matrix->mesh.axis[a].cells;
    }
    prepare_batch(batch, matrix, kinds);
}

static void smooth_kinds(PatchQueue *queue, const Smoothing *job, int kinds, int part, int parts) {
    Box of_kinds = patches_of_kinds(&job->matrix->mesh, kinds);
    bool prepared = false;
    for (int n = 0; n < job->patches.count; n++) {
        Box patches = box_intersect(job->patches.box[n], of_kinds);
        if (!has_colour(queue->dim, job->colour, patches)) continue;
        if (!prepared) choose_kinds(&queue->batch, job->matrix, kinds);
        prepared = true;
        queue_patches(queue, job, patches, part, parts);
    }
    run_queue(queue);
}

static void smooth_share(const Smoothing *job, int part, int parts, void *scratch) {
    const Mesh *mesh = &job->matrix->mesh;
    int64_t shift = 0;
    FOR_AXES (a) shift += patch_shift(mesh, a) * vector_stride(job->x, a);
    PatchQueue queue = {
        .dim = mesh->dim,
        .batch = {.lanes.overlapping = job->colour == EVERY_COLOUR,
                  .skip_residual = job->skip_residual,
                  .stride = {1, vector_stride(job->x, 1), vector_stride(job->x, 2)},
                  .ahead = mesh->dim == 2 ? 2 * vector_stride(job->x, 1) : vector_stride(job->x, 2),
                  .omega = (real)job->omega,
                  .x = (real *)job->x->data - shift,
                  .b = (const real *)job->b->data - shift,
                  .scratch = scratch}};
    clear_lookahead(&queue.batch.scratch->ahead);
    for (int z = 0; z < end_of_kinds(mesh, 2); z++)
        for (int y = 0; y < end_of_kinds(mesh, 1); y++)
            for (int x = 0; x < end_of_kinds(mesh, 0); x++)
                smooth_kinds(&queue, job, (z * PATCH_KINDS + y) * PATCH_KINDS + x, part, parts);
}

#endif

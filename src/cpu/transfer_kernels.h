/* Prolongation and restriction on a tile, one coarse cell's rows at a time. Every sum runs over the
 * fine nodes in ascending order, so results do not depend on the tiling. */
#ifndef BH_CPU_TRANSFER_KERNELS_H
#define BH_CPU_TRANSFER_KERNELS_H

#include "cpu/kernels.h"
#include "cpu/lane.h"

/* A fine row under a tile of coarse nodes, with a cell to spare at each end. */
enum { TRANSFER_ROW = 2 * (TRANSFER_TILE_X + 3 * MAX_DEGREE) + 64 / BH_REAL_BYTES };

typedef struct {
    real fine[K + 1][TRANSFER_ROW], coarse[K + 1][TRANSFER_ROW];
} TransferScratch;

typedef real WeightRow
    __attribute__((vector_size(WEIGHT_ROW * BH_REAL_BYTES), aligned(BH_REAL_BYTES)));

LINE int64_t coarse_cell(const Interpolation *line, int64_t node) {
    return line->first_cell + ((const int32_t *)line->cell.device)[node - line->first_node];
}

LINE int64_t cell_start(const Interpolation *line, int64_t cell) {
    return line->first_node + ((const int32_t *)line->start.device)[cell - line->first_cell];
}

LINE const real *weights_of(const Interpolation *line, int64_t node) {
    return (const real *)line->by_node.device + (node - line->first_node) * WEIGHT_ROW;
}

LINE lane combine_rows(const real *weights, const real *rows, int64_t stride) {
    lane sum = lane_zero();
    FOR_UNROLLED (j, K + 1) sum += weights[j] * lane_load(rows + j * stride);
    return sum;
}

/* A tile's rows are too short for the processor to see them coming. */
LINE void fetch_next_cell(const real *fine, int64_t stride) {
    __builtin_prefetch(fine + 2 * CELL_STRIDE * stride, 0, 2);
}

LINE void add_partly(real *to, lane value, int64_t count) {
    if (count >= LANES)
        lane_store(to, lane_load(to) + value);
    else
        for (int l = 0; l < count; l++) to[l] += value[l];
}

/* K + 1 rows at once, which share the weights. The scratch's fine rows start with the first node of
 * coarse cell `first`. */
static void interpolate_along_x(const Interpolation *line, int64_t first, int64_t last,
                                const real *coarse, int64_t stride, TransferScratch *s) {
    const int32_t *start = (const int32_t *)line->start.device + (first - line->first_cell);
    const real *by_weight = line->by_weight.device;
    int64_t nodes = line->nodes, origin = start[0];
    for (int64_t cell = 0; cell <= last - first; cell++, coarse += CELL_STRIDE) {
        for (int64_t x = start[cell], end = start[cell + 1]; x < end; x += LANES) {
            lane weights[K + 1];
            FOR_UNROLLED (i, K + 1) weights[i] = lane_load(by_weight + i * nodes + x);
            FOR_UNROLLED (j, K + 1) {
                lane sum = lane_zero();
                FOR_UNROLLED (i, K + 1) sum += coarse[j * stride + i] * weights[i];
                lane_store(s->fine[j] + (x - origin), sum);
            }
        }
    }
}

/* The K + 1 rows of one coarse cell in y, interpolated to fine plane z and to the fine nodes in x.
 */
static void interpolate_rows(const Transfer *transfer, const Vector *coarse, int64_t first,
                             int64_t last, int64_t cell_y, int64_t z, TransferScratch *s) {
    const Interpolation *Z = &transfer->axis[2];
    bool flat = transfer->dim == 2;
    int64_t stride = vector_stride(coarse, 1), plane = vector_stride(coarse, 2);
    const real *rows =
        (const real *)coarse->data + vector_index(coarse, CELL_STRIDE * first, CELL_STRIDE * cell_y,
                                                  flat ? 0 : CELL_STRIDE * coarse_cell(Z, z));
    if (!flat) {
        real weights[K + 1];
        FOR_UNROLLED (j, K + 1) weights[j] = weights_of(Z, z)[j];
        for (int j = 0; j <= K; j++)
            for (int64_t i = 0; i <= CELL_STRIDE * (last - first) + K; i += LANES)
                lane_store(s->coarse[j] + i, combine_rows(weights, rows + j * stride + i, plane));
    }
    interpolate_along_x(transfer->axis, first, last, flat ? rows : s->coarse[0],
                        flat ? stride : TRANSFER_ROW, s);
}

static void prolongate_tile(const Transfer *transfer, Box nodes, const Vector *coarse, Vector *fine,
                            void *scratch) {
    TransferScratch *s = scratch;
    const Interpolation *X = &transfer->axis[0], *Y = X + 1;
    int64_t first = coarse_cell(X, nodes.lo[0]), last = coarse_cell(X, nodes.hi[0] - 1);
    int64_t stride = vector_stride(fine, 1);
    int64_t width = box_extent(nodes, 0), skipped = nodes.lo[0] - cell_start(X, first);
    for (int64_t z = nodes.lo[2]; z < nodes.hi[2]; z++) {
        for (int64_t y = nodes.lo[1]; y < nodes.hi[1];) {
            int64_t cell = coarse_cell(Y, y);
            interpolate_rows(transfer, coarse, first, last, cell, z, s);
            for (int64_t end = min64(cell_start(Y, cell + 1), nodes.hi[1]); y < end; y++) {
                real *row = (real *)fine->data + vector_index(fine, nodes.lo[0], y, z);
                real weights[K + 1];
                FOR_UNROLLED (j, K + 1) weights[j] = weights_of(Y, y)[j];
                for (int64_t i = 0; i < width; i += LANES) {
                    fetch_next_cell(row + i, stride);
                    add_partly(row + i,
                               combine_rows(weights, s->fine[0] + skipped + i, TRANSFER_ROW),
                               width - i);
                }
            }
        }
    }
}

/* From the fine rows of one coarse cell in y to that cell's K + 1 rows, still fine in x. */
static void restrict_along_y(const Interpolation *line, int64_t cell, const real *plane,
                             int64_t stride, int64_t width, TransferScratch *s) {
    int64_t start = cell_start(line, cell), count = cell_start(line, cell + 1) - start;
    const real *weights = weights_of(line, start);
    for (int64_t i = 0; i < width; i += LANES) {
        lane sums[K + 1] = {0};
        for (int64_t y = 0; y < count; y++) {
            lane value = lane_load(plane + y * stride + i);
            fetch_next_cell(plane + y * stride + i, stride);
            FOR_UNROLLED (j, K + 1) sums[j] += weights[y * WEIGHT_ROW + j] * value;
        }
        FOR_UNROLLED (j, K + 1) lane_store(s->fine[j] + i, sums[j]);
    }
}

/* Each cell's store runs over into the next cell, which then starts from a shared vertex. */
static void restrict_along_x(const Interpolation *line, int64_t first, int64_t last,
                             TransferScratch *s) {
    int64_t origin = cell_start(line, first);
    real vertex[K + 1] = {0};
    for (int64_t cell = first; cell <= last; cell++) {
        WeightRow sums[K + 1] = {0};
        for (int64_t x = cell_start(line, cell); x < cell_start(line, cell + 1); x++) {
            WeightRow weights = *(const WeightRow *)weights_of(line, x);
            FOR_UNROLLED (j, K + 1) sums[j] += weights * s->fine[j][x - origin];
        }
        FOR_UNROLLED (j, K + 1) {
            real *out = s->coarse[j] + CELL_STRIDE * (cell - first);
            *(WeightRow *)out = sums[j];
            if (SHARED_NODES) out[0] = sums[j][0] + vertex[j];
            vertex[j] = sums[j][K];
        }
    }
}

/* Adds the rows in the scratch, which belong to fine plane z, to the coarse planes around it. */
static void restrict_along_z(const Transfer *transfer, Box nodes, real factor, int64_t z,
                             int64_t first_x, int64_t cell_y, const TransferScratch *s,
                             Vector *coarse) {
    bool flat = transfer->dim == 2;
    int64_t base = flat ? 0 : CELL_STRIDE * coarse_cell(&transfer->axis[2], z),
            width = box_extent(nodes, 0);
    Box reached = {{nodes.lo[0], CELL_STRIDE * cell_y, base},
                   {nodes.hi[0], CELL_STRIDE * cell_y + K + 1, base + K + 1}};
    reached = box_intersect(reached, nodes);
    for (int64_t to_z = reached.lo[2]; to_z < reached.hi[2]; to_z++) {
        real weight = factor * (flat ? 1 : weights_of(&transfer->axis[2], z)[to_z - base]);
        for (int64_t y = reached.lo[1]; weight != 0 && y < reached.hi[1]; y++) {
            real *row = (real *)coarse->data + vector_index(coarse, nodes.lo[0], y, to_z);
            const real *from =
                s->coarse[y - CELL_STRIDE * cell_y] + (nodes.lo[0] - CELL_STRIDE * first_x);
#pragma omp simd
            for (int64_t i = 0; i < width; i++) row[i] += weight * from[i];
        }
    }
}

static void restrict_tile(const Transfer *transfer, Box nodes, double factor, const Vector *fine,
                          Vector *coarse, void *scratch) {
    int64_t first[3], last[3];
    Box read = {{0, 0, 0}, {1, 1, 1}};
    FOR_AXES (a) {
        first[a] = floor_div(nodes.lo[a] - SHARED_NODES, CELL_STRIDE);
        last[a] = (nodes.hi[a] - 1) / CELL_STRIDE;
        if (a >= transfer->dim) continue;
        read.lo[a] = cell_start(&transfer->axis[a], first[a]);
        read.hi[a] = cell_start(&transfer->axis[a], last[a] + 1);
    }
    for (int64_t z = nodes.lo[2]; z < nodes.hi[2]; z++)
        for (int64_t y = nodes.lo[1]; y < nodes.hi[1]; y++)
            __builtin_memset((real *)coarse->data + vector_index(coarse, nodes.lo[0], y, z), 0,
                             box_extent(nodes, 0) * sizeof(real));

    const Interpolation *X = &transfer->axis[0], *Y = X + 1;
    for (int64_t z = read.lo[2]; z < read.hi[2]; z++) {
        for (int64_t cell = first[1]; cell <= last[1]; cell++) {
            const real *rows =
                (const real *)fine->data + vector_index(fine, read.lo[0], cell_start(Y, cell), z);
            restrict_along_y(Y, cell, rows, vector_stride(fine, 1), box_extent(read, 0), scratch);
            restrict_along_x(X, first[0], last[0], scratch);
            restrict_along_z(transfer, nodes, (real)factor, z, first[0], cell, scratch, coarse);
        }
    }
}

#endif

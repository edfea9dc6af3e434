#include <string.h>

#include "cpu/device.h"

typedef struct RowJob RowJob;

/* An operation on every row of a box. */
struct RowJob {
    void (*on_row)(Share *share, const RowJob *job, int64_t count, void *rows[]);
    Box nodes;
    const Vector *vectors[5];
    double a, b;
    const Update *update;
};

static void visit_rows(Share *share, const void *argument) {
    const RowJob *job = argument;
    Box box = job->nodes;
    int64_t height = box_extent(box, 1), rows = height * box_extent(box, 2);
    for (int64_t n = share_begin(share, rows); n < share_end(share, rows); n++) {
        int64_t y = box.lo[1] + n % height, z = box.lo[2] + n / height;
        void *row[5];
        for (int v = 0; v < 5 && job->vectors[v]; v++)
            row[v] = node_address(job->vectors[v], box.lo[0], y, z);
        job->on_row(share, job, box_extent(box, 0), row);
    }
}

static void run_on_rows(Device *device, RowJob job, double sums[2]) {
    if (box_is_empty(job.nodes)) job.nodes = (Box){{0}, {0}};
    bh_cpu_run(device, box_volume(job.nodes), visit_rows, &job, sums);
}

static void combine_row(Share *share, const RowJob *job, int64_t count, void *rows[]) {
    share->cpu->set->rows->combine(count, job->a, rows[0], job->vectors[0]->real, job->b, rows[1],
                                   job->vectors[1]->real);
}

void bh_cpu_combine(Device *device, Box nodes, double a, const Vector *x, double b, Vector *y) {
    run_on_rows(device, (RowJob){combine_row, nodes, {x, y}, .a = a, .b = b}, NULL);
}

static void dots_row(Share *share, const RowJob *job, int64_t count, void *rows[]) {
    share->cpu->set->rows->dots(count, job->vectors[0]->real, rows[0], rows[1], rows[2],
                                share->sums);
}

void bh_cpu_dots(Device *device, Box nodes, const Vector *x, const Vector *y, const Vector *z,
                 double sums[2]) {
    run_on_rows(device, (RowJob){dots_row, nodes, .vectors = {x, y, z}}, sums);
}

static void update_row(Share *share, const RowJob *job, int64_t count, void *rows[]) {
    share->cpu->set->rows->update(count, job->update, rows[0], rows[1], rows[2], rows[3], rows[4],
                                  share->sums);
}

void bh_cpu_update(Device *device, Box nodes, const Update *u, double sums[2]) {
    run_on_rows(device,
                (RowJob){update_row, nodes, {u->x, u->r, u->p, u->q, u->rounded}, .update = u},
                sums);
}

void bh_cpu_read(Device *device, const Vector *x, Box nodes, double *values) {
    bh_cpu_combine(device, nodes, 1, x, 0, &(Vector){values, FLOAT64, nodes});
}

void bh_cpu_add(Device *device, Vector *x, Box nodes, const double *values) {
    bh_cpu_combine(device, nodes, 1, &(Vector){(double *)values, FLOAT64, nodes}, 1, x);
}

/* A job on no nodes is worth no other thread. */
static void combine_alone(Device *device, Box nodes, const Vector *x, double b, Vector *y) {
    bh_cpu_run(device, 0, visit_rows, &(RowJob){combine_row, nodes, {x, y}, .a = 1, .b = b}, NULL);
}

void bh_cpu_read_alone(Device *device, const Vector *x, Box nodes, double *values) {
    combine_alone(device, nodes, x, 0, &(Vector){values, FLOAT64, nodes});
}

void bh_cpu_add_alone(Device *device, Vector *x, Box nodes, const double *values) {
    combine_alone(device, nodes, &(Vector){(double *)values, FLOAT64, nodes}, 1, x);
}

typedef struct {
    Vector *x;
    Box nodes;
    const double *lines;
} Product;

static void add_product_share(Share *share, const void *argument) {
    const Product *job = argument;
    Box box = job->nodes;
    int64_t length = box_extent(box, 0), height = box_extent(box, 1);
    int64_t rows = height * box_extent(box, 2);
    const double *restrict in_x = job->lines;
    for (int64_t n = share_begin(share, rows); n < share_end(share, rows); n++) {
        int64_t y = n % height, z = n / height;
        double in_y = job->lines[length + y], in_z = job->lines[length + height + z];
        double *restrict row = node_address(job->x, box.lo[0], box.lo[1] + y, box.lo[2] + z);
        for (int64_t i = 0; i < length; i++) row[i] += in_x[i] * in_y * in_z;
    }
}

void bh_cpu_add_product(Device *device, Vector *x, Box nodes, const double *lines) {
    bh_cpu_run(device, box_volume(nodes), add_product_share, &(Product){x, nodes, lines}, NULL);
}

/* By the threads that will use it, so that on first touch each gets memory near its core. */
static void zero_share(Share *share, const void *job) {
    const Vector *x = job;
    int64_t bytes = (int64_t)vector_bytes(x->real, x->nodes), begin = share_begin(share, bytes);
    memset((char *)x->data + begin, 0, share_end(share, bytes) - begin);
}

void bh_cpu_zero(Device *device, Vector *x) {
    bh_cpu_run(device, box_volume(x->nodes), zero_share, x, NULL);
}

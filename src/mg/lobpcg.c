/* Products with A and G are made afresh, since that is cheaper than combining stored ones, and
 * gathers no rounding. */
#include "mg/lobpcg.h"

#include <math.h>

#include "mg/restraint/restraint.h"

/* A value's relative error is its squared residual over its relative gap to the values outside the
 * block. This gap is assumed. */
static const double LEAST_GAP = 0.01;

PairBlock bh_make_block(Store *store, int wanted, int size, int64_t unknowns) {
    PairBlock block = {.wanted = wanted, .size = size, .ritz = bh_make_ritz(store, 3 * size)};
    block.basis = bh_store_host(store, 3 * size, sizeof(const Vector *));
    block.pair = bh_store_host(store, size, sizeof *block.pair);
    Box line = {.hi = {unknowns, 1, 1}};
    for (int j = 0; j < size && !store->exhausted; j++) {
        Pair *pair = &block.pair[j];
        Vector *vectors[] = {&pair->x, &pair->correction, &pair->direction, &pair->spare};
        for (int v = 0; v < VECTORS_PER_PAIR; v++)
            *vectors[v] = bh_store_vector(store, FLOAT64, line);
    }
    return block;
}

void bh_move_block(PairBlock *block, System *system, const Operator *g) {
    block->system = system;
    block->g = g;
    for (Pair *pair = block->pair; pair < block->pair + block->size; pair++)
        pair->x.nodes = pair->correction.nodes = pair->direction.nodes = pair->spare.nodes =
            system->level->unknowns;
}

/* Puts A x in the system's q, and G x in its r. */
static void multiply(PairBlock *block, const Vector *x) {
    System *s = block->system;
    bh_system_combine(s, 1, x, 0, &s->p);
    bh_system_apply(s, &s->p, NULL, &s->q);
    if (s->restraint) bh_add_spring_forces(s, x, &s->q);
    BoxList cells = box_list(s->level->cells);
    if (cells.count) s->mg->backend->apply(s->mg->device, block->g, &cells, &s->p, NULL, &s->r);
}

static void swap(Vector *one, Vector *other) {
    Vector kept = *one;
    *one = *other;
    *other = kept;
}

static int gather_basis(PairBlock *block) {
    int n = 0;
    const Pair *end = block->pair + block->size;
    for (const Pair *pair = block->pair; pair < end; pair++) block->basis[n++] = &pair->x;
    for (const Pair *pair = block->pair; pair < end; pair++)
        if (!pair->settled) block->basis[n++] = &pair->correction;
    for (const Pair *pair = block->pair; pair < end; pair++)
        if (!pair->settled && pair->has_direction) block->basis[n++] = &pair->direction;
    return n;
}

/* Returns false if it is cancelled. */
static bool project(PairBlock *block, int n) {
    System *s = block->system;
    Ritz *ritz = &block->ritz;
    for (int j = 0; j < n; j++) {
        if (bh_team_poll(s->mg->team)) return false;
        multiply(block, block->basis[j]);
        for (int i = 0; i <= j; i++) {
            double sums[2];
            bh_system_dots(s, block->basis[i], &s->q, &s->r, sums);
            ritz->a[i * ritz->room + j] = sums[0];
            ritz->g[i * ritz->room + j] = sums[1];
        }
    }
    return true;
}

/* Sums a range of the basis with the weights of one pair. */
static void mix(PairBlock *block, int pair, int first, int end, Vector *sum) {
    const double *weights = block->ritz.weights + pair * block->ritz.room;
    for (int i = first; i < end; i++)
        bh_system_combine(block->system, weights[i], block->basis[i], i > first, sum);
}

/* Replaces each x by the best that the basis offers. Its step becomes its direction. */
static bool advance(PairBlock *block) {
    int n = gather_basis(block), size = block->size;
    if (!project(block, n) || !bh_find_ritz_pairs(&block->ritz, n, size)) return false;
    for (int j = 0; j < size; j++) mix(block, j, size, n, &block->pair[j].spare);
    for (int j = 0; j < size; j++) {
        Pair *pair = &block->pair[j];
        mix(block, j, 0, size, &pair->correction);
        pair->has_direction = n > size;
        if (n > size) bh_system_combine(block->system, 1, &pair->spare, 1, &pair->correction);
    }
    for (Pair *pair = block->pair; pair < block->pair + size; pair++) {
        swap(&pair->x, &pair->correction);
        swap(&pair->direction, &pair->spare);
    }
    return true;
}

/* Finds the correction for the system's r over its norm, and returns the product of the two. */
static double precondition(System *s, double norm, Vector *correction) {
    if (s->restraint) {
        bh_system_combine(s, 1 / norm, &s->r, 0, &s->q);
        return norm * bh_confined_cycle(s, &s->q, correction);
    }
    double sums[2];
    bh_system_combine(s, 1 / norm, &s->r, 0, &s->level->b);
    bh_vcycle(s->mg, s->level);
    bh_system_combine(s, 1, &s->level->x, 0, correction);
    bh_system_dots(s, correction, &s->r, &s->r, sums);
    return sums[0];
}

/* Runs the cycle on a pair's residual, and settles the pair if that is small in the norm of A's
 * inverse. */
static void correct(PairBlock *block, int j, double tol) {
    System *s = block->system;
    Pair *pair = &block->pair[j];
    const double *values = block->ritz.values;
    multiply(block, &pair->x);
    bh_system_combine(s, -values[j], &s->q, 1, &s->r);
    double norm = sqrt(bh_system_squared_norm(s, &s->r));
    pair->settled = norm == 0;
    if (!(norm > 0)) return;
    double product = precondition(s, norm, &pair->correction);
    double unit = fmax(fabs(values[j]), fabs(values[block->wanted - 1]));
    pair->settled = s->mg->cycle.shortfall * fabs(product) * norm <= LEAST_GAP * tol * unit * unit;
}

/* Returns whether all of the range are settled. */
static bool correct_unsettled(PairBlock *block, int first, int end, double tol) {
    bool all = true;
    for (int j = first; j < end; j++) {
        if (bh_team_poll(block->system->mg->team)) return false;
        if (!block->pair[j].settled) correct(block, j, tol);
        all &= block->pair[j].settled;
    }
    return all;
}

static void unsettle(PairBlock *block) {
    for (int j = 0; j < block->size; j++) block->pair[j].settled = false;
}

Outcome bh_lobpcg(PairBlock *block, double tol, int max_iterations) {
    System *s = block->system;
    s->mg->backend->zero(s->mg->device, &s->p); /* the levels share its memory */
    block->iterations = 0;
    for (int j = 0; s->restraint && j < block->size; j++) bh_confine(s, &block->pair[j].x);
    for (int j = 0; j < block->size; j++) block->pair[j].settled = true;
    if (!advance(block)) return BROKE_DOWN;
    unsettle(block);
    /* One more than is wanted, which may yet overtake the last. */
    int watched = (int)min64(block->wanted + 1, block->size);
    for (;; block->iterations++) {
        if (correct_unsettled(block, 0, watched, tol)) {
            if (block->iterations == 0) return CONVERGED;
            unsettle(block); /* pairs have mixed since they settled */
            if (correct_unsettled(block, 0, watched, tol)) return CONVERGED;
        }
        if (block->iterations == max_iterations) return OUT_OF_ITERATIONS;
        correct_unsettled(block, watched, block->size, tol);
        if (!advance(block)) return BROKE_DOWN;
    }
}

/* A wavefront must keep the order of any two patches that touch each other's nodes. */
#include <math.h>

#include "fixture.h"
#include "mg/rounds.h"
#include "mg/wavefront.h"

typedef struct {
    int visits, turn;
    int64_t time;
} Visit;

#define FOR_PATCHES(box, at)                                                                       \
    for (int64_t at[3] = {0, 0, (box).lo[2]}; at[2] < (box).hi[2]; at[2]++)                        \
        for (at[1] = (box).lo[1]; at[1] < (box).hi[1]; at[1]++)                                    \
            for (at[0] = (box).lo[0]; at[0] < (box).hi[0]; at[0]++)

enum { MOST_PATCHES = 42 };

static Visit visits[MOST_PATCHES][MOST_PATCHES][MOST_PATCHES];

static void run(const Wavefront *wave, int dim, const Smoother *smoother) {
    FOR_PATCHES(wave->patches, at) visits[at[2]][at[1]][at[0]].visits = 0;
    for (int64_t time = 0; time < wave->tiles * colour_count(dim); time++) {
        int turn = (int)(time % colour_count(dim));
        Box tile = bh_wavefront_patches(wave, time / colour_count(dim), turn);
        FOR_PATCHES(tile, at) {
            Box patch = {{at[0], at[1], at[2]}, {at[0] + 1, at[1] + 1, at[2] + 1}};
            Visit *visit = &visits[at[2]][at[1]][at[0]];
            if (has_colour(dim, bh_colour_at(dim, smoother, turn), patch))
                *visit = (Visit){visit->visits + 1, turn, time};
        }
    }
}

static void check_order(Box patches) {
    FOR_PATCHES(patches, at) {
        Visit own = visits[at[2]][at[1]][at[0]];
        assert_int_equal(own.visits, 1);
        Box near = {{at[0] - 2, at[1] - 2, at[2] - 2}, {at[0] + 3, at[1] + 3, at[2] + 3}};
        near = box_intersect(near, patches);
        FOR_PATCHES(near, other) {
            Visit neighbour = visits[other[2]][other[1]][other[0]];
            if (neighbour.turn < own.turn) assert_true(neighbour.time < own.time);
        }
    }
}

static void neighbours_keep_their_order(void **state) {
    for (int n = 0; n < 24; n++) {
        int dim = 2 + n % 2, side = 6 + n / 8;
        Smoother smoother = {.staggered = n / 2 % 2, .backwards = n / 4 % 2};
        Mesh mesh =
            box_mesh(dim, 2, (int64_t[]){7, 40 - n / 3, 19}, (double[]){1, 1, 1}, (double[3]){0});
        mesh.axis[1].end[n % 2] = END_SYMMETRIC;
        double row = 2.0 * FLOAT32 * 7 * pow(2, dim);
        Wavefront wave =
            bh_plan_wavefront(&mesh, &smoother, FLOAT32, row * pow(side + 2.5, dim - 1));
        assert_int_equal(wave.side, side);
        assert_true(wave.tiles > 1);
        run(&wave, dim, &smoother);
        check_order(wave.patches);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(neighbours_keep_their_order)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

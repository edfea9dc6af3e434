/* Seeded property tests of the partition, the hierarchy and the messages. */
#include <stdlib.h>

#include "fixture.h"
#include "mg/rounds.h"
#include "partition/census.h"
#include "partition/hierarchy.h"
#include "partition/messages.h"

enum { TRIALS = 150, MOST_RANKS = 40, MOST_MESSAGES = 64, MOST_REGIONS = 64 * MOST_MESSAGES };

static int draw(int least, int most) {
    static uint64_t state = 7;
    state = state * 6364136223846793005U + 1442695040888963407U;
    return least + (int)((state >> 33) % (uint64_t)(most - least + 1));
}

static Hierarchy hierarchy;

static int draw_hierarchy(void) {
    bool periodic = draw(0, 2) == 0;
    Mesh mesh = {draw(2, 3), draw(MIN_DEGREE, MAX_DEGREE), {{1, 1}, {1, 1}, {1, 1}}};
    for (int a = 0; a < mesh.dim; a++) {
        mesh.axis[a].cells = draw(1, draw(0, 1) ? 9 : 90);
        mesh.axis[a].size = draw(1, 4);
        if (periodic && draw(0, 1)) mesh.axis[a].end[0] = mesh.axis[a].end[1] = END_PERIODIC;
    }
    int ranks = draw(1, MOST_RANKS), grid[3];
    bh_choose_grid(&mesh, ranks, grid);
    assert_in_range(grid[0] * grid[1] * grid[2], 1, ranks);
    bh_plan_hierarchy(&mesh, grid, draw(0, 1) ? 1 : 8000, &hierarchy);
    for (int l = 0, colours = 1; l < hierarchy.levels; l++) {
        int drawn = periodic ? 1 : 1 << draw(0, draw(0, mesh.dim + 1));
        colours = hierarchy.level[l].gathered ? drawn : (int)max64(colours, drawn);
        bh_set_rounds(&hierarchy.level[l], colours);
    }
    return ranks;
}

static int draw_zone(const Mesh *mesh) {
    int zone = draw(0, MAX_ZONES - 1);
    FOR_AXES (a)
        if (!seam_patches(mesh, a)) zone &= ~(1 << a);
    return zone;
}

static bool contains(Box outer, Box inner) {
    return box_volume(box_intersect(outer, inner)) == box_volume(inner);
}

static void blocks_tile_every_level(void **state) {
    for (int trial = 0; trial < TRIALS; trial++) {
        int ranks = draw_hierarchy();
        for (int l = 0; l < hierarchy.levels; l++) {
            const LevelPlan *plan = &hierarchy.level[l];
            int64_t nodes = 0;
            for (int rank = 0; rank < ranks; rank++) {
                Box cells = bh_rank_cells(&plan->partition, rank);
                nodes += box_volume(mesh_owned_nodes(&plan->mesh, cells));
                for (int other = 0; other < rank; other++)
                    assert_true(
                        box_is_empty(box_intersect(cells, bh_rank_cells(&plan->partition, other))));
            }
            assert_int_equal(nodes, box_volume(mesh_nodes(&plan->mesh)));
        }
        const LevelPlan *coarsest = &hierarchy.level[hierarchy.levels - 1];
        assert_int_equal(box_volume(patches_of_cells(&coarsest->mesh, mesh_cells(&coarsest->mesh))),
                         1);
        assert_int_equal(partition_block_count(&coarsest->partition), 1);
    }
}

/* The cells of `to` that overlap these cells of `from`. */
static Box overlapping(const Mesh *from, const Mesh *to, Box cells) {
    FOR_AXES (a) {
        cells.lo[a] = floor_div(cells.lo[a] * to->axis[a].cells, from->axis[a].cells);
        cells.hi[a] = ceil_div(cells.hi[a] * to->axis[a].cells, from->axis[a].cells);
    }
    return cells;
}

static void ghosts_cover_the_transfers(void **state) {
    for (int trial = 0; trial < TRIALS; trial++) {
        int ranks = draw_hierarchy();
        for (int n = 0; n < ranks * (hierarchy.levels - 1); n++) {
            const LevelPlan *plan = &hierarchy.level[n / ranks];
            const Mesh *fine = &plan[0].mesh, *coarse = &plan[1].mesh;
            Box mine = bh_rank_cells(&plan[0].partition, n % ranks);
            Box below = bh_rank_cells(&plan[1].inherited, n % ranks);
            assert_int_equal(box_is_empty(mine), box_is_empty(below));
            Box support = mesh_surround(coarse, below, uniform_reach(1, 0));
            assert_true(contains(mesh_surround(fine, mine, bh_restriction_reach(fine, coarse)),
                                 overlapping(coarse, fine, support)));
            Reach current = plan[1].gathered ? scatter_traffic(plan + 1).reach : plan[1].reach;
            Box corrected =
                corrects_ghosts(plan + 1) ? mesh_surround(fine, mine, plan->reach) : mine;
            assert_true(contains(mesh_surround(coarse, below, current),
                                 overlapping(fine, coarse, corrected)));
        }
    }
}

static int64_t values_for(const Traffic *traffic, int rank, Direction direction, int peer) {
    Message messages[MOST_MESSAGES];
    MessageList list = {.message = messages};
    bh_list_messages(traffic, rank, direction, &list);
    for (int m = 0; m < list.messages; m++)
        if (messages[m].peer == peer) return messages[m].count;
    return 0;
}

static void every_send_has_its_receive(void **state) {
    int64_t total = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        int ranks = draw_hierarchy();
        const LevelPlan *plan = &hierarchy.level[draw(0, hierarchy.levels - 1)];
        Traffic traffic = {
            &plan->mesh, plan->gathered ? &plan->inherited : &plan->partition, &plan->partition,
            plan->reach, draw(OWNED_NODES, colour_count(plan->mesh.dim) - 1),  draw(0, 1)};
        traffic.zone = draw_zone(&plan->mesh);
        for (int n = 0; n < ranks * ranks; n++) {
            int64_t sent = values_for(&traffic, n / ranks, SENDING, n % ranks);
            assert_int_equal(sent, values_for(&traffic, n % ranks, RECEIVING, n / ranks));
            total += sent;
        }
    }
    assert_true(total > 0);
}

static void the_census_equals_the_sum_over_ranks(void **state) {
    for (int trial = 0; trial < TRIALS; trial++) {
        int ranks = draw_hierarchy();
        const LevelPlan *plan = &hierarchy.level[draw(0, hierarchy.levels - 1)];
        bool coloured = !plan->gathered && draw(0, 1);
        Traffic traffic = {&plan->mesh,
                           &plan->partition,
                           plan->gathered ? &plan->inherited : &plan->partition,
                           widened(plan->reach, draw(-1, 0), draw(-1, 1)),
                           OWNED_NODES,
                           draw(0, 1)};
        traffic.zone = draw_zone(&plan->mesh);
        Census census = bh_census(traffic, coloured);
        for (int n = 0; n < ranks * (coloured ? colour_count(plan->mesh.dim) : 1); n++) {
            if (coloured) traffic.colour = n / ranks;
            if (traffic.whole_group && n / ranks % 2) continue;
            Message messages[MOST_MESSAGES];
            MessageList list = {.message = messages};
            bh_list_messages(&traffic, n % ranks, SENDING, &list);
            for (int m = 0; m < list.messages; m++) {
                census.messages -= messages[m].peer != n % ranks;
                census.values -= (messages[m].peer != n % ranks) * messages[m].count;
            }
        }
        assert_true(census.messages == 0 && census.values == 0);
    }
}

static void messages_start_on_16_bytes(void **state) {
    int gaps = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        int ranks = draw_hierarchy();
        Traffic traffic = round_traffic(hierarchy.level, 0, draw(OWNED_NODES, 7));
        static Region regions[MOST_REGIONS];
        Message messages[MOST_MESSAGES];
        MessageList list = {.message = messages, .region = regions};
        bh_list_messages(&traffic, draw(0, ranks - 1), draw(0, 1) ? SENDING : RECEIVING, &list);
        int64_t end = 0, carried = 0;
        const Region *region = regions;
        for (int m = 0; m < list.messages; m++) {
            assert_int_equal(messages[m].offset * FLOAT32 % 16, 0);
            assert_in_range(messages[m].offset, end, end + 3);
            gaps += messages[m].offset > end;
            for (end = messages[m].offset; end < messages[m].offset + messages[m].count; region++) {
                assert_int_equal(region->offset, end);
                end += REGION_VOLUME(region);
            }
            carried += messages[m].count;
        }
        assert_true(list.values == end && list.carried == carried);
    }
    assert_true(gaps > 0);
}

/* A patch reads its own cells, and the next ones along one direction at a time. */
static bool reads_from(Box reader, Box writer) {
    int64_t beyond = 0;
    FOR_AXES (a) beyond += max64(llabs(reader.lo[a] - writer.lo[a]) - 1, 0);
    return beyond <= 1;
}

static Box patch_in(Box patches, int64_t index) {
    FOR_AXES (a) {
        int64_t extent = max64(box_extent(patches, a), 1);
        patches.lo[a] += index % extent;
        patches.hi[a] = patches.lo[a] + 1;
        index /= extent;
    }
    return patches;
}

static void assert_sources_are_done(const LevelPlan *plan, Box cells, const Smoother *order,
                                    int turn, Box patch) {
    const Mesh *mesh = &plan->mesh;
    assert_true(
        contains(mesh_grow(mesh, cells, plan->reach), mesh_grow(mesh, patch, stencil_reach())));
    Box near = patches_of_cells(mesh, mesh_grow(mesh, patch, uniform_reach(2, 2)));
    for (int earlier = turn - turn % plan->round_colours; earlier < turn; earlier++) {
        Box done = bh_patches_at(plan, cells, order, earlier);
        for (int64_t n = 0; n < box_volume(near); n++) {
            Box other = patch_in(near, n);
            if (has_colour(mesh->dim, bh_colour_at(mesh->dim, order, earlier), other) &&
                reads_from(patch, other))
                assert_true(contains(done, other));
        }
    }
}

static void a_round_repeats_all_that_it_depends_on(void **state) {
    for (int trial = 0; trial < 100 * TRIALS; trial++) {
        int dim = draw(2, 3), turn = draw(0, colour_count(dim) - 1);
        LevelPlan plan = {.mesh = {dim, 3, {{90, 1}, {90, 1}, {dim == 3 ? 90 : 1, 1}}}};
        bh_set_rounds(&plan, 1 << draw(0, dim + 1));
        Box cells = mesh_cells(&plan.mesh);
        for (int a = 0; a < dim; a++)
            cells.lo[a] = draw(0, 80), cells.hi[a] = cells.lo[a] + draw(2, 9);
        Smoother order = {.staggered = draw(0, 1), .backwards = draw(0, 1)};
        Box patches = bh_patches_at(&plan, cells, &order, turn), patch = patches;
        FOR_AXES (a) {
            patch.lo[a] = draw(0, 1) ? patches.lo[a] : patches.hi[a] - 1;
            patch.hi[a] = patch.lo[a] + 1;
        }
        if (has_colour(dim, bh_colour_at(dim, &order, turn), patch))
            assert_sources_are_done(&plan, cells, &order, turn, patch);
    }
}

static void grids_have_the_least_surface(void **state) {
    int grid[3];
    bh_choose_grid(&(Mesh){3, 4, {{64, 1}, {64, 1}, {64, 1}}}, 27, grid);
    assert_memory_equal(grid, ((int[]){3, 3, 3}), sizeof grid);
    bh_choose_grid(&(Mesh){2, 4, {{400, 1}, {100, 1}, {1, 1}}}, 16, grid);
    assert_memory_equal(grid, ((int[]){8, 2, 1}), sizeof grid);
    bh_choose_grid(&(Mesh){2, 4, {{64, 1}, {64, 1}, {1, 1}}}, 7, grid);
    assert_memory_equal(grid, ((int[]){1, 7, 1}), sizeof grid);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(blocks_tile_every_level),
                                       cmocka_unit_test(ghosts_cover_the_transfers),
                                       cmocka_unit_test(every_send_has_its_receive),
                                       cmocka_unit_test(the_census_equals_the_sum_over_ranks),
                                       cmocka_unit_test(messages_start_on_16_bytes),
                                       cmocka_unit_test(a_round_repeats_all_that_it_depends_on),
                                       cmocka_unit_test(grids_have_the_least_surface)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

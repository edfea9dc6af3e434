/* Indices beyond 2^32, in the partition, in messages and in packing. */
#include <sys/mman.h>

#include "fixture.h"
#include "partition/census.h"
#include "partition/traffic.h"

static Hierarchy hierarchy;

static void node_indices(void **state) {
    Mesh mesh = {2, 7, {{MAX_CELLS, MAX_CELLS}, {4, 4}, {1, 1}}};
    bh_plan_hierarchy(&mesh, (int[]){64, 1, 1}, 1000, &hierarchy);
    Box nodes = mesh_owned_nodes(&mesh, bh_rank_cells(&hierarchy.level->partition, 63));
    assert_int_equal(nodes.lo[0], 7LL * 63 << 24);
    assert_int_equal(nodes.hi[0], (7LL << 30) + 1);

    Region region;
    MessageList list = {.region = &region};
    Traffic traffic = solution_traffic(hierarchy.level, OWNED_NODES);
    bh_list_messages(&traffic, 63, RECEIVING, &list);
    assert_int_equal(REGION_NODE(&region, 0, 0), nodes.lo[0] - 14);
    assert_int_equal(list.values, 14 * 29);
}

/* One cut: two cells' planes go up, and one cell's with its last plane go down. */
static void message_sizes(void **state) {
    Mesh mesh = {3, 4, {{1 << 15, 1}, {1 << 15, 1}, {8, 1}}};
    bh_plan_hierarchy(&mesh, (int[]){1, 1, 2}, 1000, &hierarchy);
    Census census = bh_census(solution_traffic(hierarchy.level, OWNED_NODES), false);
    assert_int_equal(census.values, 131073LL * 131073 * (8 + 5));
}

static void packing_offsets(void **state) {
    Device *device = open_test_device(0);
    Vector x = {NULL, FLOAT32, {{0, 0, 0}, {1700, 1700, 1700}}};
    size_t bytes = vector_bytes(x.real, x.nodes);
    float *values = x.data = mmap(NULL, bytes, PROT_READ | PROT_WRITE,
                                  MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    assert_true(x.data != MAP_FAILED);
    float buffer[2] = {3, 4}, back[2] = {0, 0};
    RegionList list = {&(Region){{1698, 1699, 1699}, {0, 0, 0}, {2, 1, 1}, INT64_MAX, 0, 0}, 1, 2};
    device->backend->unpack(device, list, buffer, &x);
    device->backend->pack(device, list, &x, back);
    assert_true(values[1700LL * 1700 * 1700 - 1] == 4 && back[0] == 3);
    munmap(x.data, bytes);
    device->backend->close(device);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(node_indices),
                                       cmocka_unit_test(message_sizes),
                                       cmocka_unit_test(packing_offsets)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

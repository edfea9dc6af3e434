/* The readers as a C caller has them. */
#include <biharm_grids.h>

#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include <cmocka.h>

static const char *const name = "library_grid.csv";

static void a_window_counts_from_the_low_ends(void **state) {
    FILE *file = fopen(name, "w");
    fputs(",0.5,1.5,2.5\n3,1,2,3\n1,4,5,6\n", file);
    fclose(file);
    bh_options box;
    bh_options_default(&box);
    box.size[0] = 6, box.size[1] = 4;
    bh_grid_file *grid;
    assert_int_equal(bh_grid_file_open(name, &box, NULL, &grid, NULL), BH_OK);
    remove(name);

    const bh_raster *raster = bh_grid_file_raster(grid);
    assert_true(raster->first[1] == 1 && raster->step[1] == 2 && raster->count[0] == 3);
    double values[4];
    const bh_block window = {{1, 0, 0}, {2, 2, 1}};
    assert_int_equal(raster->read(&window, values, raster->context, NULL), BH_OK);
    assert_memory_equal(values, ((double[]){5, 6, 2, 3}), sizeof values);

    bh_error warning;
    assert_true(bh_grid_file_misfits(grid, &warning));
    assert_non_null(strstr(warning.message, "50% of the box"));
    bh_grid_file_close(grid);
}

static void bad_arguments_are_refused(void **state) {
    bh_options box = {0};
    bh_grid_file *grid;
    bh_error error;
    assert_int_equal(bh_grid_file_open(name, &box, NULL, &grid, &error), BH_BAD_INPUT);
    assert_non_null(strstr(error.message, "box"));
    bh_options_default(&box);
    assert_int_equal(bh_grid_file_open(name, &box, NULL, NULL, NULL), BH_BAD_INPUT);
    assert_int_equal(bh_grid_file_open(name, NULL, NULL, &grid, NULL), BH_BAD_INPUT);
    assert_int_equal(bh_grid_file_open(NULL, &box, NULL, &grid, NULL), BH_BAD_INPUT);
    assert_null(bh_grid_file_raster(grid));
    assert_false(bh_grid_file_misfits(grid, NULL));
    bh_grid_file_close(grid);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_window_counts_from_the_low_ends),
                                       cmocka_unit_test(bad_arguments_are_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

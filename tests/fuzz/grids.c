/* The readers of grids that are ours: text tables, .npy, and the header of classic NetCDF. */
#include "fuzz.h"

#include "biharm_grids.h"
#include "io/grids/netcdf_classic.h"

#include <math.h>
#include <stdio.h>

enum { WINDOW = 4 };

static bool reads_corner(const bh_raster *raster, bool is_upper) {
    bh_block window;
    int64_t total = 1;
    for (int a = 0; a < 3; a++) {
        fuzz_require(raster->count[a] > 0, "a grid that is not empty");
        total *= window.count[a] = raster->count[a] < WINDOW ? raster->count[a] : WINDOW;
        window.first[a] = is_upper ? raster->count[a] - window.count[a] : 0;
    }
    double values[WINDOW * WINDOW * WINDOW];
    bh_error error = {""};
    if (!fuzz_outcome(raster->read(&window, values, raster->context, &error), &error)) return false;
    for (int64_t i = 0; i < total; i++) fuzz_require(isfinite(values[i]), "finite values");
    return true;
}

static bool reads(const char *file, const char *variable, int dim) {
    char name[64];
    snprintf(name, sizeof name, "%s%s", file, variable);
    bh_options box;
    bh_options_default(&box);
    box.dim = dim;
    bh_grid_file *grid;
    bh_error error = {""};
    if (!fuzz_outcome(bh_grid_file_open(name, &box, NULL, &grid, &error), &error)) return false;
    bh_grid_file_misfits(grid, &error);
    bh_grid_file_coordinate(grid, 0, 0);
    const bh_raster *raster = bh_grid_file_raster(grid);
    const bool whole = reads_corner(raster, false) && reads_corner(raster, true);
    bh_grid_file_close(grid);
    return whole;
}

static bool accepts_grid(sample input) {
    const char *file = fuzz_file(input);
    return reads(file, "", 2) || reads(file, "", 3) || reads(file, ":q", 2);
}

/* Our walk comes first, since a build may lack libnetcdf. */
static bool accepts_classic(sample input) {
    const char *file = fuzz_file(input);
    const array data = {.bytes = 4, .rank = 2, .shape = {2, 2}};
    array_fault fault;
    const bool is_stored = classic_is_stored(file, 0, &data, &fault);
    reads(file, "", 2);
    return is_stored;
}

static const sample table_words[] = {
    SAMPLE(","),      SAMPLE(";"),  SAMPLE("\t"), SAMPLE(" "),    SAMPLE("\n"),
    SAMPLE("\r"),     SAMPLE("\""), SAMPLE("#"),  SAMPLE("#N/A"), SAMPLE("nan"),
    SAMPLE("inf"),    SAMPLE("1,"), SAMPLE("0"),  SAMPLE("."),    SAMPLE("-"),
    SAMPLE("e308"),   SAMPLE("x,"), SAMPLE("y"),  SAMPLE("z"),    SAMPLE("1,2,3\n"),
    SAMPLE("\u2212"), SAMPLE("\0"), {0}};

static const sample table_seeds[] = {
    SAMPLE("# loads\n5 2 7\n4 9.5 1D2\n"),
    SAMPLE("Title\r\n\"1,5\";2;1.000,25\r\n4;5;6\r\n"),
    SAMPLE("y\\x,0,0.5,1\n1,7,2,3\n0.5,4,5,6\n0,7,8,1\n"),
    SAMPLE("x [m],y [m],q,note,p\n0,0,1,a,1\n1,0,2,,1\n0,1,3,b,1\n1,1,4,c,1\n"),
    SAMPLE("0 0 0 1\n1 0 0 2\n0 1 0 3\n1 1 0 4\n0 0 1 5\n1 0 1 6\n0 1 1 7\n1 1 1 8\n"),
    SAMPLE("\xff\xfe\x37\0\t\0\x32\0\n\0\x33\0\t\0\x39\0"),
    {0}};

static const sample npy_words[] = {SAMPLE("0"),
                                   SAMPLE("9"),
                                   SAMPLE("-"),
                                   SAMPLE("1,"),
                                   SAMPLE(")"),
                                   SAMPLE("f16'"),
                                   SAMPLE("<c8'"),
                                   SAMPLE("(9223372036854775807,9)"),
                                   SAMPLE("(4294967296,4294967296)"),
                                   SAMPLE("\xff\xff"),
                                   SAMPLE("\0"),
                                   {0}};

static const sample npy_seeds[] = {
    SAMPLE("\x93NUMPY\x01\0\x50\0{'descr': '<f4', 'fortran_order': False, 'shape': (2, 3), }"
           "                    \nabcdefghijklmnopqrstuvwx"),
    SAMPLE("\x93NUMPY\x02\0\x50\0\0\0{'descr': '>i2', 'fortran_order': True, 'shape': (2, 2, 2)}"
           "                    \nabcdefghijklmnop"),
    {0}};

/* The parts of a header, by the "NetCDF Classic Format Specification". N writes a count. */
#define WORD(last) "\0\0\0" last
#define LONG(last) "\0\0\0\0\0\0\0" last
#define NAME(N, letter) N("\1") letter "\0\0\0"
/* clang-format off */
#define HEADER(N, rows, q_begins, x_begins)                                                        \
    N("\2")                                                                                        \
    WORD("\12")                                                                                    \
    N("\2") NAME(N, "y") N(rows) NAME(N, "x") N("\2") WORD("\14") N("\1") NAME(N, "a") WORD("\2")  \
        N("\2") "hi\0\0" WORD("\13") N("\2") NAME(N, "q") N("\2") N("\0") N("\1") WORD("\0")       \
            N("\0") WORD("\5") N("\10") q_begins                                                   \
            NAME(N, "x") N("\1") N("\1") WORD("\0") N("\0") WORD("\4") N("\10") x_begins
/* clang-format on */
#define VALUES WORD("\0") WORD("\1") "AAAABBBBCCCCDDDD"

static const sample classic_words[] = {SAMPLE(WORD("\0")),
                                       SAMPLE(WORD("\1")),
                                       SAMPLE(WORD("\6")),
                                       SAMPLE(WORD("\14")),
                                       SAMPLE("\0\1\0\0"),
                                       SAMPLE("\x7f\xff\xff\xff"),
                                       SAMPLE("\xff\xff\xff\xff"),
                                       SAMPLE("\x3f\xff\xff\xff\xff\xff\xff\xff"),
                                       {0}};

static const sample classic_seeds[] = {
    SAMPLE("CDF\1" HEADER(WORD, "\0", WORD("\240"), WORD("\230")) VALUES),
    SAMPLE("CDF\2" HEADER(WORD, "\2", LONG("\250"), LONG("\240")) VALUES),
    SAMPLE("CDF\5" HEADER(LONG, "\0", LONG("\374"), LONG("\364")) VALUES),
    {0}};

const fuzz_target fuzz_table = {"table", accepts_grid, table_seeds, table_words};
const fuzz_target fuzz_npy = {"npy", accepts_grid, npy_seeds, npy_words};
const fuzz_target fuzz_netcdf = {"netcdf", accepts_classic, classic_seeds, classic_words};

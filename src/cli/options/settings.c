#include "cli/options/settings.h"

#include "cli/options/accuracy.h"
#include "cli/options/boundary.h"
#include "cli/options/equation.h"
#include "cli/options/mesh.h"
#include "cli/options/per_solve.h"
#include "io/failure.h"

#include <math.h>
#include <stdlib.h>

#define FIELD(member) .offset = offsetof(solve_settings, member)

/* A choice lists its words in the order of its enum. */
static const option table[] = {
    {"dim", "2|3", OPTION_INTEGER, FIELD(solver.dim), "dimension", .heading = "Mesh"},
    {"degree", "2..7", OPTION_INTEGER, FIELD(solver.degree), "polynomial degree k"},
    {"level", "L", OPTION_INTEGER, FIELD(level), "2^L cells per side",
     .default_text = "square cells, for a run of about a second"},
    {"cells", "NXxNY[xNZ]", OPTION_COUNTS, FIELD(cells),
     "cells per direction, such as 96x64; sets --dim"},
    {"size", "LXxLY[xLZ]", OPTION_LENGTHS, FIELD(size), "the box, such as 2x1",
     .default_text = "the unit box"},
    {"origin", "X,Y[,Z]", OPTION_POINT, FIELD(origin), "its lower corner", .default_text = "0,0"},
    {"breaks-x", "LIST", OPTION_TEXT, FIELD(lines.breaks[0]),
     "the mesh lines of a 2D plate, such as 0,0.1,0.5,1"},
    {"breaks-y", "LIST", OPTION_TEXT, FIELD(lines.breaks[1]), "the same along y"},
    {"refine-at", "X,Y[,LAYERS]", OPTION_SHAPES, FIELD(lines.points),
     "halve the cells towards a point; repeatable"},
    {"refine-edges", "LAYERS", OPTION_INTEGER, FIELD(lines.edge_layers),
     "halve the cells towards the edges"},

    {"equation", "biharmonic|poisson", OPTION_CHOICE, FIELD(solver.equation),
     "poisson is -laplace(u) = f, with u given on the boundary", .heading = "Problem"},
    {"problem", "plate|sine", OPTION_CHOICE, FIELD(problem),
     "unit load, or a known solution with its errors"},
    {"load", "EXPR", OPTION_TEXT, FIELD(data.function[DATUM_LOAD].text),
     "f, in x, y, z and pi; all kinds of load add up", .default_text = "1"},
    {"load-grid", "FILE[:VARIABLE]", OPTION_TEXT, FIELD(data.load_grid),
     "f on an even grid: NetCDF, HDF5, .npy or a text table"},
    {"registration", "auto|pixel|node", OPTION_CHOICE, FIELD(data.registration),
     "a grid is constant on pixels, or linear between nodes",
     .default_text = "as the file says, else pixel"},
    {"load-file", "FILE:DATASET", OPTION_TEXT, FIELD(data.load_file),
     "nodal values of f, shaped like /solution/u"},
    {"point-load", "X,Y[,Z],P", OPTION_FORCES, FIELD(data.point_loads),
     "a force at a point; repeatable"},
    {"patch-load", "X0,Y0,X1,Y1,Q", OPTION_SHAPES, FIELD(data.shapes.patches),
     "a pressure on a rectangle, or in 3D on a box; repeatable"},
    {"disc-load", "X,Y,R,Q", OPTION_SHAPES, FIELD(data.shapes.discs),
     "a pressure on a disc; repeatable"},
    {"line-load", "X0,Y0,X1,Y1,P", OPTION_SHAPES, FIELD(data.shapes.lines),
     "a force per length along a segment; repeatable"},
    {"boundary", "FACES", OPTION_TEXT, FIELD(boundary),
     "clamped, supported, free, symmetric, periodic; or as in free,xmin=clamped"},
    {"support", "X,Y[,STIFFNESS]", OPTION_SHAPES, FIELD(columns),
     "a column under a 2D plate, rigid or a spring; repeatable"},
    {"value", "EXPR", OPTION_TEXT, FIELD(data.function[DATUM_VALUE].text),
     "u on the boundary; may also use nx, ny, nz", .default_text = "0"},
    {"slope", "EXPR", OPTION_TEXT, FIELD(data.function[DATUM_SLOPE].text),
     "outward du/dn on clamped faces", .default_text = "0"},
    {"curvature", "EXPR", OPTION_TEXT, FIELD(data.function[DATUM_CURVATURE].text),
     "d2u/dn2 on supported faces", .default_text = "0"},
    {"edge-force", "EXPR", OPTION_TEXT, FIELD(data.function[DATUM_EDGE_FORCE].text),
     "a force per length on free edges", .default_text = "0"},
    {"edge-moment", "EXPR", OPTION_TEXT, FIELD(data.function[DATUM_EDGE_MOMENT].text),
     "the bending moment on free and supported edges", .default_text = "0"},
    {"rigidity", "EXPR", OPTION_FORMULA, FIELD(plate.of[RIGIDITY].typed),
     "D, the factor of the bilaplacian; in 2D it may vary"},
    {"rigidity-grid", "FILE[:VARIABLE]", OPTION_TEXT, FIELD(plate.of[RIGIDITY].grid_name),
     "D on an even grid"},
    {"young", "E", OPTION_REAL, FIELD(plate.young),
     "with a thickness t, D = E t^3 / (12 (1 - NU^2))"},
    {"thickness", "EXPR", OPTION_FORMULA, FIELD(plate.of[THICKNESS].typed), "t"},
    {"thickness-grid", "FILE[:VARIABLE]", OPTION_TEXT, FIELD(plate.of[THICKNESS].grid_name),
     "t on an even grid"},
    {"opening", "X0,Y0,X1,Y1", OPTION_SHAPES, FIELD(plate.rectangles),
     "cut a rectangle out of a 2D plate; repeatable"},
    {"tension", "BX[,BY[,BZ]]", OPTION_PER_AXIS, FIELD(tension),
     "forces per length, or one for all; negative is compression"},
    {"foundation", "EXPR", OPTION_FORMULA, FIELD(plate.of[FOUNDATION].typed),
     "ALPHA, the factor of u; in 2D it may vary"},
    {"foundation-grid", "FILE[:VARIABLE]", OPTION_TEXT, FIELD(plate.of[FOUNDATION].grid_name),
     "ALPHA on an even grid"},
    {"poisson-ratio", "NU", OPTION_REAL, FIELD(solver.poisson_ratio),
     "also report and store a 2D plate's moments and shear"},
    {"exact", "EXPR", OPTION_TEXT, FIELD(data.function[DATUM_EXACT].text),
     "report the L2 error against it"},
    {"probe", "X,Y[,Z]", OPTION_POINTS, FIELD(probes), "report the solution here; repeatable",
     .default_text = "the centre"},
    {"accuracy", "A", OPTION_REAL, FIELD(accuracy),
     "refine a 2D mesh until the probes are within A, relative"},
    {"most-dofs", "N", OPTION_REAL, FIELD(most_dofs), "the largest mesh that --accuracy may try",
     .default_text = "4e6 per rank"},
    {"no-mesh-error", NULL, OPTION_FLAG, FIELD(no_mesh_error),
     "do not estimate the probes' discretization error"},
    {"penalty", "P", OPTION_REAL, FIELD(solver.penalty), "on inner faces, times k(k+1)/h"},
    {"boundary-penalty", "P", OPTION_REAL, FIELD(solver.boundary_penalty),
     "on clamped faces, times k(k+1)/h"},

    {"preset", "default|paper", OPTION_CHOICE, FIELD(preset),
     "the paper's problem and method; other options win", .heading = "Solver"},
    {"solver", "cg|gmres|fmg", OPTION_CHOICE, FIELD(solver.method),
     "fmg is one pass, to the discretization's accuracy"},
    {"restart", "N", OPTION_INTEGER, FIELD(solver.restart), "steps that GMRES keeps"},
    {"start", "auto|zero|coarse", OPTION_CHOICE, FIELD(solver.start),
     "auto is coarse wherever that is no slower"},
    {"cycle", "auto|v|lean", OPTION_CHOICE, FIELD(solver.cycle),
     "lean moves work from the finest level to the next"},
    {"smoother", "mvs|avs|avs-atomic", OPTION_CHOICE, FIELD(solver.smoother),
     "multiplicative or additive vertex patches"},
    {"steps", "N", OPTION_INTEGER, FIELD(solver.steps), "of pre- and of post-smoothing"},
    {"omega", "W", OPTION_REAL, FIELD(solver.omega), "damping",
     .default_text = "suits the smoother"},
    {"local-solver", "fdm-corrected|fdm|exact", OPTION_CHOICE, FIELD(solver.local_solver),
     "on each patch"},
    {"coarse-solver", "patch|smoother", OPTION_CHOICE, FIELD(solver.coarse_solver),
     "solve the last patch, or smooth it once"},
    {"precision", "mixed|double", OPTION_CHOICE, FIELD(solver.precision),
     "mixed runs the V-cycle in single precision"},
    {"stop", "error|residual", OPTION_CHOICE, FIELD(solver.stop), "what --tol bounds"},
    {"tol", "T", OPTION_REAL, FIELD(solver.tol), "stop at this relative size"},
    {"max-iterations", "N", OPTION_INTEGER, FIELD(solver.max_iterations),
     "give up after this many"},
    {"repeat", "N", OPTION_INTEGER, FIELD(repeat),
     "time N solves after a warm-up, and report the median", .default_text = "one solve"},
    {"initial", "FILE.h5", OPTION_PATH, FIELD(data.initial), "start from a stored solution"},

    {"backend", "auto|cpu|cuda", OPTION_CHOICE, FIELD(solver.backend),
     "auto takes CUDA if every rank has a GPU", .heading = "Machine"},
    {"transport", "auto|nccl|cuda-mpi|host-mpi", OPTION_CHOICE, FIELD(solver.transport),
     "how halos travel between GPUs"},
    {"launch", "auto|graph|kernels", OPTION_CHOICE, FIELD(solver.launch),
     "how a GPU gets a cycle; auto is graph without timers"},
    {"timers", "auto|on|off", OPTION_CHOICE, FIELD(solver.timers),
     "time each operation; auto is off on a GPU"},
    {"threads", "N", OPTION_INTEGER, FIELD(solver.threads), "threads per rank",
     .default_text = "the cores that it may use"},
    {"grid", "PXxPY[xPZ]", OPTION_COUNTS, FIELD(grid), "ranks per direction, such as 4x2",
     .default_text = "least surface"},
    {"gather-below", "N", OPTION_REAL, FIELD(solver.gather_below),
     "put levels of fewer nodes on one rank", .default_text = "suits the back end"},
    {"simd", "auto|portable|avx2|avx512", OPTION_CHOICE, FIELD(solver.simd),
     "instruction set of the kernels"},

    {"output", "FILE.h5", OPTION_PATH, FIELD(output), "store the run in an HDF5 file",
     .heading = "Input and output"},
    {"no-solution", NULL, OPTION_FLAG, FIELD(no_solution), "leave the solution out of that file"},
    {"export", "FILE", OPTION_PATH, FIELD(export.file),
     "write the solution on an even grid: .nc, .npy or .csv"},
    {"export-grid", "NXxNY[xNZ]", OPTION_COUNTS, FIELD(export.counts), "its points per direction",
     .default_text = "those of --load-grid, or of the plate's grid"},
    {"config", "FILE.ini", OPTION_PATH, FIELD(config),
     "read options from a file; the command line wins"},
    {"json", NULL, OPTION_FLAG, FIELD(json), "print one JSON object instead of the summary"},
    {"quiet", NULL, OPTION_FLAG, FIELD(quiet), "print no progress"},
    {"help", NULL, OPTION_FLAG, FIELD(help), "print this text"},
    {"version", NULL, OPTION_FLAG, FIELD(version), "print the version"},
    {0},
};

_Static_assert(sizeof table / sizeof *table <= MAX_OPTIONS, "raise MAX_OPTIONS");
_Static_assert(sizeof(problem_kind) == sizeof(int), "choices are stored as int");

void settings_init(solve_settings *settings) {
    *settings = (solve_settings){
        .options = {.table = table, .values = settings}, .level = NO_LEVEL, .boundary = "clamped"};
    settings->accuracy = settings->most_dofs = NAN;
    bh_options_default(&settings->solver);
    settings->plate.of[RIGIDITY].typed.number = settings->solver.rigidity;
    settings->plate.of[THICKNESS].typed.number = settings->plate.young = NAN;
}

void settings_free(solve_settings *settings) {
    free(settings->probes.items);
    free(settings->columns.items);
    free(settings->supports);
    plate_free(&settings->plate);
    lines_free(&settings->lines);
    user_data_free(&settings->data);
    json_decref(settings->texts);
}

static bh_status resolve_supports(solve_settings *settings, bh_error *error) {
    const tuple_list *list = &settings->columns;
    if (list->count == 0) return BH_OK;
    free(settings->supports);
    settings->supports = allocate_or_abort((size_t)list->count * sizeof *settings->supports);
    for (int n = 0; n < list->count; n++) {
        tuple *given = &list->items[n];
        if (settings->solver.dim == 2 && (given->count < 2 || given->count > 3))
            return fail(error, BH_BAD_INPUT,
                        "--support takes X,Y or X,Y,STIFFNESS, such as 0.5,0.25, not %d number%s",
                        given->count, given->count == 1 ? "" : "s");
        if (given->count < 3) given->entry[2] = INFINITY;
        given->count = 3; /* the record of the run needs rows of one length */
        settings->supports[n] = (bh_support){{given->entry[0], given->entry[1]}, given->entry[2]};
    }
    settings->solver.supports = settings->supports;
    settings->solver.support_count = list->count;
    return BH_OK;
}

static bh_status resolve_tension(solve_settings *settings, bh_error *error) {
    const tuple *given = &settings->tension;
    bh_options *solver = &settings->solver;
    if (given->count > 1 && given->count != solver->dim)
        return fail(error, BH_BAD_INPUT, "--tension has %d numbers; give one, or %d in %dD",
                    given->count, solver->dim, solver->dim);
    solver->tension = given->count > 1 ? 0 : given->entry[0];
    for (int axis = 0; axis < solver->dim; axis++)
        solver->tension_along[axis] = given->count > 1 ? given->entry[axis] : 0;
    return BH_OK;
}

bool settings_vary(const solve_settings *settings) {
    return plate_varies(&settings->solver) || lines_are_asked_for(&settings->lines);
}

/* A plate that may float passes the checks on the firmest foundation. */
static bh_status check_solver(const solve_settings *settings, bh_error *error) {
    bh_options solver = settings->solver;
    if (settings->may_float && solver.foundation >= 0)
        solver.foundation = fmax(solver.foundation, 1e60);
    return bh_options_check(&solver, error);
}

static bh_status resolve_problem(solve_settings *settings, bh_error *error) {
    TRY(resolve_tension(settings, error));
    TRY(resolve_supports(settings, error));
    TRY(boundary_parse(settings->boundary, &settings->solver, error));
    TRY(mesh_lay_lines(settings, error));
    return check_solver(settings, error);
}

static void apply_paper_preset(solve_settings *settings) {
    const option_set *set = &settings->options;
    bh_options *solver = &settings->solver;
    if (!options_given(set, "local-solver")) solver->local_solver = BH_LOCAL_FDM;
    if (!options_given(set, "coarse-solver")) solver->coarse_solver = BH_COARSE_SMOOTHER;
    if (!options_given(set, "precision")) solver->precision = BH_PRECISION_DOUBLE;
    if (!options_given(set, "cycle")) solver->cycle = BH_CYCLE_V;
    if (!options_given(set, "stop")) solver->stop = BH_STOP_RESIDUAL;
    if (!options_given(set, "solver"))
        solver->method = solver->smoother == BH_SMOOTHER_MVS ? BH_METHOD_GMRES : BH_METHOD_CG;
}

static bh_status resolve_method(solve_settings *settings, bh_error *error) {
    const option_set *set = &settings->options;
    const bh_options *solver = &settings->solver;
    if (settings->preset == PRESET_PAPER) apply_paper_preset(settings);
    if (options_given(set, "omega") && solver->omega == 0)
        return fail(error, BH_BAD_INPUT,
                    "--omega 0 would not smooth at all; choose a value between 0 and 2");
    if (options_given(set, "restart") && solver->method != BH_METHOD_GMRES)
        return fail(error, BH_BAD_INPUT, "--restart applies to GMRES; add --solver gmres");
    if (solver->method == BH_METHOD_FMG &&
        (options_given(set, "tol") || options_given(set, "stop")))
        return fail(error, BH_BAD_INPUT,
                    "--solver fmg stops at the discretization's accuracy; leave out --tol and "
                    "--stop, or use cg");
    return BH_OK;
}

bh_status settings_resolve(solve_settings *settings, bh_error *error) {
    TRY(equation_check_options(settings->solver.equation, &settings->options, error));
    TRY(resolve_method(settings, error));
    TRY(per_solve_check_conflicts(settings, error));
    TRY(accuracy_resolve(settings, error));
    TRY(mesh_resolve(settings, error));
    TRY(resolve_problem(settings, error));
    return per_solve_resolve(settings, error);
}

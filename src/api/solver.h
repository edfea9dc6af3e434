/* What stands behind a bh_solver. */
#ifndef BH_API_SOLVER_H
#define BH_API_SOLVER_H

#include "api/data/crew.h"
#include "api/entry.h"
#include "base/error.h"
#include "comm/hardware.h"
#include "fem/tile.h"
#include "mg/krylov.h"
#include "mg/strategy.h"

typedef struct SmallLoads SmallLoads;
typedef struct WithinCells WithinCells;

/* See modes/shift.h. */
typedef struct {
    bool is_wanted, follows_thickness;
    double added, removed;
    int rigid_modes;
} Shift;

enum { FACES = 6 };

struct bh_solver {
    bh_options options;
    Mesh mesh;
    Form form;
    struct Parts *parts; /* of a plate that varies */
    Shift shift;
    double buckling_factor; /* of the compression; INFINITY without one */
    Basis basis;
    Hierarchy hierarchy;

    Team team;
    Hardware hardware;
    Store store;
    Multigrid mg;
    System *system; /* the finest level's; for a coarse start, the others' follow */
    int systems;
    GmresSpace gmres;
    TileScratch *scratch; /* of the caller's thread */
    Crew crew;
    Sampling at_nodes[3][3]; /* of one cell, by direction and derivative */
    Operator mass;           /* divided by the matrix's scale */
    Operator stiffness;      /* divided by the scale of its own weights */
    double total_force;
    wide held_loads[FACES]; /* the right-hand side on this rank's held nodes; see data/held.h */
    bool has_boundary_values, has_edge_moments, has_initial;
    bool needs_double;     /* its supports are too close together for a single-precision cycle */
    const Vector *bending; /* the solution, without its soft motions if a solve left it so */
    bool data_is_broken;   /* a term was refused half way */

    SmallLoads *small_loads;   /* for the mesh error; NULL until there is one */
    WithinCells *within_cells; /* for that too; NULL without maps */

    Progress progress;
    bh_info info;
    bh_plate plate;
    double *kept_foundation, withheld_foundation; /* see results/plate.h */
    double imbalance;
    bh_level_info levels[MAX_LEVELS];
    bh_result result;
};

/* Both copy the caller's options, with defaults for any that its struct lacks. The second checks
 * them too. */
bh_status bh_complete_options(const bh_options *given, bh_options *options, bh_error *error);
bh_status bh_read_options(const bh_options *given, bh_options *options, bh_error *error);

/* Collective. Refuses options that differ between the ranks, but for those that may. */
bh_status bh_agree_on_options(Team *team, const bh_options *options, bh_error *error);

/* bh_create(), if need be with a shift. */
bh_status bh_create_solver(MPI_Comm comm, const bh_options *options, Shift shift,
                           bh_solver **solver, bh_error *error);

Mesh bh_mesh_of(const bh_options *options);
Form bh_form_of(const bh_options *options);
Strategy bh_strategy_of(const bh_options *options, bool rough_data);

/* `gather_below` is the back end's, which the options may overrule. */
bh_status bh_lay_out(const bh_options *options, int ranks, double gather_below,
                     Hierarchy *hierarchy, bh_error *error);
int bh_count_systems(const bh_options *options, const Hierarchy *hierarchy);
double bh_vector_bytes(const bh_options *options, const Form *form, const Hierarchy *hierarchy,
                       int rank);
bh_level_info bh_level_info_of(const Cycle *cycle, const Hierarchy *hierarchy, int level);

/* Collective. Ends a call that adds data. */
bh_status bh_conclude_data(bh_solver *solver, bh_status status, bh_error *cause, bh_error *error);

/* Fails if a term was refused half way. */
bh_status bh_check_data(const bh_solver *solver, bh_error *error);

/* 1 at the finest system's unknowns on the plate, and 0 elsewhere. */
void bh_fill_with_ones(bh_solver *solver, Vector *vector);

bh_status bh_check_kernel(bh_kernel kernel, bh_error *error);
bh_status bh_check_function(bh_function function, const char *name, bh_error *error);

/* A caller's function, and what the wrappers around it declare. */
typedef struct {
    bh_function function;
    bool is_smooth, is_thread_safe;
} Declared;

Declared bh_unwrap(bh_function function);

/* The cell that holds a point, and the point's position in it. */
bh_status bh_locate(const Mesh *mesh, const double point[3], const char *name, Box *cell,
                    wide position[3], bh_error *error);

/* How far from an opening's edge a coordinate may be that counts as on it: as far as the
 * opening's own coordinates may be from the mesh lines. */
double bh_edge_slack(const Mesh *mesh, int axis);

/* Moves such a place on an opening's edge into a cell of the plate, or returns false if it is in
 * the opening. A rank knows that only within two cells of its own; any other place it leaves, and
 * returns true. So the ranks must agree on a failure. */
bool bh_move_onto_plate(const Mesh *mesh, Box *cell, wide position[3]);

/* Both steps, with a message for a point in an opening. */
bh_status bh_locate_on_plate(const Mesh *mesh, const double point[3], const char *name, Box *cell,
                             wide position[3], bh_error *error);

/* Copies the part `to` out of a dense array on the box `from`. */
void bh_crop(const double *values, Box from, Box to, double *cropped);

/* Puts a vector on the cells' nodes in scratch->nodal. */
void bh_read_cells(bh_solver *solver, const Vector *vector, Box cells);

/* Sets the start and the cycle, and what the reports say of them. See mg/strategy.h. */
void bh_choose_cycle(bh_solver *solver, bool rough_data);

void bh_fill_info(bh_solver *solver);

/* Collective. Ends a call: all ranks get the first failure, the back end's included. */
bh_status bh_conclude(bh_solver *solver, bh_status status, bh_error *cause, bh_error *error);

#endif

/* What python/native gives the package. The C compiler and cffi both read this file, so it has no
 * preprocessor lines. The types are those of biharm.h. */

/* One call of solve(), modes() or buckle(), or one Solver: options, a solver and a report. */
typedef struct bhpy_job bhpy_job;

/* Local. A thread level from 0 for MPI_THREAD_SINGLE to 3; or -1 before MPI, and -2 after it. */
int bhpy_mpi_state(void);
const char *bhpy_mpi_version(void);
int bhpy_is_mpi_main_thread(void);

/* Starts HDF5, and MPI if nobody has. It then also ends MPI when the process exits. Returns whether
 * it has started MPI without a launcher. */
int bhpy_start(void);

/* Local. Texts are for bhpy_free(). This one is JSON, with an entry for each option. */
char *bhpy_list_options(const char *command);
void bhpy_free(char *text);

/* Collective. `comm` is a Fortran handle, or NULL for the world. `poll` lets Python handle signals.
 * Returns NULL if MPI has no communicator to spare. */
bhpy_job *bhpy_open(const char *command, const int *comm, void (*poll)(void));

/* The first frees all but the communicator, and the second all. */
void bhpy_close(bhpy_job *job);
void bhpy_destroy(bhpy_job *job);

/* Local, down to bhpy_set_halted(). Texts, arrays and contexts must outlive their use. */
int bhpy_rank(const bhpy_job *job);
int bhpy_ranks(const bhpy_job *job);
bh_status bhpy_set(bhpy_job *job, const char *option, const char *text, bh_error *error);

/* These give the meaning of an option that has been set to a mere name. */
void bhpy_supply_function(bhpy_job *job, const char *option,
                          void (*on_grid)(const bh_grid *, double *, void *), void *context,
                          int is_smooth);
void bhpy_supply_grid(bhpy_job *job, const char *option, const double *values, int rank,
                      const int64_t *shape);
void bhpy_supply_nodes(bhpy_job *job, const char *option, const double *values);

/* Takes back the options that may change from solve to solve. */
void bhpy_forget_solve(bhpy_job *job);

/* While one rank is halted, long calls give BH_CANCELLED on all. */
void bhpy_set_halted(bhpy_job *job, int halted);

/* Collective, down to bhpy_find_modes(). The lowest rank that is halted, or -1. */
int bhpy_first_halted(bhpy_job *job);
void bhpy_broadcast(bhpy_job *job, int root, void *bytes, int count);

/* Checks the options and their files, and makes the solver if there is none and the mesh is known.
 */
bh_status bhpy_prepare(bhpy_job *job, bh_error *error);

/* Gives the solver the options' data, and does not solve. */
bh_status bhpy_add_data(bhpy_job *job, bh_error *error);

/* Adds the data and solves. Unless that is wanted or the options need it, the report waits for
 * bhpy_complete_report(). */
bh_status bhpy_solve(bhpy_job *job, int wants_report, bh_error *error);
bh_status bhpy_complete_report(bhpy_job *job, bh_error *error);

/* Rank 0's report, as JSON. */
char *bhpy_report(bhpy_job *job);

bh_status bhpy_select_mode(bhpy_job *job, int index, bh_error *error);
bh_status bhpy_find_modes(bhpy_job *job, bh_error *error);

/* Local, like the rest. NULL until there is one. With modes it has the selected shape. */
bh_solver *bhpy_solver(const bhpy_job *job);
int bhpy_dim(const bhpy_job *job);

/* What is known of the latest solve without its report. */
typedef struct {
    int has_result, has_report, converged, iterations;
    double total_force;
    char *warnings; /* as JSON; NULL if there are none, or the report has them */
} bhpy_outline;

void bhpy_get_outline(const bhpy_job *job, bhpy_outline *outline);

/* As JSON, the mesh and this rank's block of it. */
char *bhpy_mesh(const bhpy_job *job);

/* The coordinates of all nodes and all mesh lines along a direction. */
void bhpy_coordinates(const bhpy_job *job, int axis, double *nodes, double *lines);

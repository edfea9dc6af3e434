/* What belongs to the whole process: MPI, HDF5 and the locale. */
#include "io/h5_fields.h"
#include "io/launch.h"
#include "job.h"

#include <float.h>
#include <pthread.h>
#include <stdlib.h>
#include <unistd.h>

static pid_t starter; /* of MPI; a forked child must not end it */

int bhpy_mpi_state(void) {
    int started, ended, level;
    MPI_Initialized(&started);
    MPI_Finalized(&ended);
    if (ended || !started) return ended ? -2 : -1;
    MPI_Query_thread(&level);
    return (level >= MPI_THREAD_FUNNELED) + (level >= MPI_THREAD_SERIALIZED) +
           (level >= MPI_THREAD_MULTIPLE);
}

const char *bhpy_mpi_version(void) {
    static _Thread_local char version[MPI_MAX_LIBRARY_VERSION_STRING];
    int length;
    MPI_Get_library_version(version, &length);
    return version;
}

int bhpy_is_mpi_main_thread(void) {
    int is_main;
    MPI_Is_thread_main(&is_main);
    return is_main;
}

/* A rank that fails would wait here for ever if the others wait for it in a solve. If it just
 * leaves, the launcher ends them. */
static void end_mpi(int exit_status, void *unused) {
    (void)unused;
    if (getpid() != starter || bhpy_mpi_state() < 0) return;
    int ranks;
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    if (exit_status == 0 || ranks == 1) MPI_Finalize();
}

int bhpy_start(void) {
    h5_start();
    if (bhpy_mpi_state() != -1) return false;
    const bool is_alone = prepare_to_run_alone();
    int provided;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_MULTIPLE, &provided);
    starter = getpid();
    on_exit(end_mpi, NULL);
    return is_alone;
}

static locale_t c_locale;

static void make_c_locale(void) {
    c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
}

locale_t enter_c_locale(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, make_c_locale);
    return uselocale(c_locale);
}

void restore_locale(const locale_t *earlier) {
    uselocale(*earlier);
}

char *text_of_json(json_t *value) {
    IN_C_LOCALE;
    char *text = json_dumps(value, JSON_COMPACT | JSON_REAL_PRECISION(DBL_DECIMAL_DIG));
    json_decref(value);
    return text;
}

void bhpy_free(char *text) {
    free(text);
}

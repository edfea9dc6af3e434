/* A job's life, and how its ranks stop together. */
#include "job.h"

#include "io/failure.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Python may need milliseconds to hand over its lock, so it is asked only this often. */
static const double POLL_SECONDS = 0.1;

static int wants_to_stop(void *context) {
    bhpy_job *job = context;
    if (!job->halted && MPI_Wtime() >= job->next_poll) {
        job->poll();
        job->next_poll = MPI_Wtime() + POLL_SECONDS;
    }
    return job->halted;
}

static bool formula_gives_up(void *context) {
    bhpy_job *job = context;
    return pthread_equal(pthread_self(), job->caller) ? wants_to_stop(job) : job->halted;
}

expression *job_formula(bhpy_job *job, int index) {
    solve_settings *settings = &job->settings.common;
    return index < DATA ? &settings->data.function[index]
                        : &settings->plate.of[index - DATA].formula;
}

void job_watch_formulas(bhpy_job *job) {
    job->caller = pthread_self();
    for (int n = 0; n < DATA + COEFFICIENTS; n++) {
        job_formula(job, n)->gives_up = formula_gives_up;
        job_formula(job, n)->context = job;
    }
}

bool settings_init_for(const char *command, modes_settings *settings) {
    const bool buckles = strcmp(command, "buckle") == 0;
    if (buckles || strcmp(command, "modes") == 0) {
        modes_settings_init(settings, buckles);
        return true;
    }
    settings_init(&settings->common);
    settings->common.may_refine = strcmp(command, "solve") == 0;
    return false;
}

bhpy_job *bhpy_open(const char *command, const int *comm, void (*poll)(void)) {
    MPI_Comm own;
    if (MPI_Comm_dup(comm ? MPI_Comm_f2c(*comm) : MPI_COMM_WORLD, &own) != MPI_SUCCESS) return NULL;
    bhpy_job *job = memset(allocate_or_abort(sizeof *job), 0, sizeof *job);
    job->finds_modes = settings_init_for(command, &job->settings);
    snprintf(job->name, sizeof job->name, "biharm.%s", command);
    job->words[0] = job->name;
    job->call = (invocation){.comm = own, .argc = 1, .argv = job->words};
    job->poll = poll;
    job->settings.common.solver.cancel = wants_to_stop;
    job->settings.common.solver.cancel_context = job;
    return job;
}

void bhpy_close(bhpy_job *job) {
    if (job->modes)
        bh_destroy_modes(job->modes);
    else
        bh_destroy(job->run.solver);
    json_decref(job->run.report);
    settings_free(&job->settings.common);
    json_decref(job->set_up_texts);
    free(job->config_text);
    *job = (bhpy_job){.call = job->call};
}

void bhpy_destroy(bhpy_job *job) {
    bhpy_close(job);
    if (bhpy_mpi_state() >= 0) MPI_Comm_free(&job->call.comm);
    free(job);
}

int bhpy_rank(const bhpy_job *job) {
    int rank;
    MPI_Comm_rank(job->call.comm, &rank);
    return rank;
}

int bhpy_ranks(const bhpy_job *job) {
    int ranks;
    MPI_Comm_size(job->call.comm, &ranks);
    return ranks;
}

void bhpy_set_halted(bhpy_job *job, int halted) {
    job->halted = halted;
}

int bhpy_first_halted(bhpy_job *job) {
    int first = job->halted ? bhpy_rank(job) : INT_MAX;
    MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, job->call.comm);
    return first == INT_MAX ? -1 : first;
}

bh_status job_check_halted(bhpy_job *job, bh_error *error) {
    return bhpy_first_halted(job) < 0 ? BH_OK : fail(error, BH_CANCELLED, "cancelled");
}

void bhpy_broadcast(bhpy_job *job, int root, void *bytes, int count) {
    MPI_Bcast(bytes, count, MPI_BYTE, root, job->call.comm);
}

/* What stands behind a bhpy_job. The rules are the program's; see src/cli. */
#ifndef PYTHON_NATIVE_JOB_H
#define PYTHON_NATIVE_JOB_H

#include "cli/commands/modes/settings.h"
#include "cli/commands/solve_run.h"

#include <locale.h>
#include <pthread.h>
#include <stdatomic.h>

#pragma GCC visibility push(default)
#include "../biharm/native.h"
#pragma GCC visibility pop

struct bhpy_job {
    modes_settings settings; /* a solve uses only the common ones */
    bool finds_modes, is_resolved;
    char name[32], *words[1]; /* stand for the command line */
    invocation call;
    bh_function functions[DATA + COEFFICIENTS]; /* for bh_smooth_function() to point to */
    char *config_text;                          /* as it was at the set-up */
    json_t *set_up_texts;                       /* the values that it gave then */

    void (*poll)(void);
    double next_poll;
    pthread_t caller; /* the only thread that may poll */
    atomic_bool halted;

    solve_run run; /* has the report; its solver is the modes', if there are any */
    bh_modes *modes;
    double set_up_seconds, data_seconds; /* that the next report is to count */
    enum { NO_RESULT, SOLVED, DESCRIBED, REPORTED } stage;
};

/* Returns whether a command finds modes. Free `common` afterwards. */
bool settings_init_for(const char *command, modes_settings *settings);

/* The data's, and then the coefficients'. */
expression *job_formula(bhpy_job *job, int index);

/* A rough formula can take long to integrate. This lets a halt end that, in calls of this thread.
 */
void job_watch_formulas(bhpy_job *job);

/* Collective. BH_CANCELLED if any rank is halted. */
bh_status job_check_halted(bhpy_job *job, bh_error *error);

/* Takes over the value. */
char *text_of_json(json_t *value);

/* Python may have chosen a locale with decimal commas. This sets the thread's until the block is
 * left. */
#define IN_C_LOCALE                                                                                \
    __attribute__((cleanup(restore_locale), unused)) const locale_t callers_locale =               \
        enter_c_locale()
locale_t enter_c_locale(void);
void restore_locale(const locale_t *earlier);

#endif

#include "io/launch.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

/* Without a launcher OpenMPI 4 would start a daemon, which only spawning needs. Without the daemon
 * all such runs would share one scratch folder, and each would delete it as it ends. */
bool prepare_to_run_alone(void) {
    if (getenv("PMIX_RANK") || getenv("PMI_RANK") || getenv("OMPI_COMM_WORLD_RANK")) return false;
    const char *scratch = getenv("TMPDIR");
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%s/ompi.biharm.%d.%d", scratch && *scratch ? scratch : "/tmp",
             getuid(), getpid());
    setenv("OMPI_MCA_ess_singleton_isolated", "1", false);
    setenv("OMPI_MCA_orte_top_session_dir", folder, false);
    return true;
}

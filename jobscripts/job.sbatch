#!/usr/bin/env bash
# One job: biharm check, then one command of biharm. The other scripts submit it, or run it.
# Usage: job.sbatch JOBSCRIPTS_FOLDER SITE_FILE BIHARM RANKS ARGUMENTS...
set -euo pipefail
folder=$1 site=$2 biharm=$3 ranks=$4
shift 4
# shellcheck source=jobscripts/site.sh
source "$folder/site.sh"
load_site "$site"
load_modules

export OMP_NUM_THREADS=$cores_per_rank
if [[ $launcher == mpirun ]]; then
    launch=(mpirun -n "$ranks" "${mpirun_options[@]}")
else
    # srun does not inherit --cpus-per-task. Every rank sees all of the node's GPUs.
    launch=(srun --ntasks="$ranks" --cpus-per-task="$cores_per_rank" --cpu-bind=cores
        --kill-on-bad-exit "${srun_options[@]}")
    export OMP_PROC_BIND=close OMP_PLACES=cores
fi

"${launch[@]}" "$biharm" check --backend "$backend" --degree "$degree"
"${launch[@]}" "$biharm" "$@" --backend "$backend"

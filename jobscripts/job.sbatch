#!/usr/bin/env bash
# One job: biharm check, then one command of biharm. The other scripts submit it, or run it.
# Usage: job.sbatch JOBSCRIPTS_FOLDER SITE_FILE BIHARM RANKS [--timed FILE] ARGUMENTS...
# With --timed, the solve runs again with a timer on each operation, and writes that file.
set -euo pipefail
folder=$1 site=$2 biharm=$3 ranks=$4 timed=
shift 4
if [[ $1 == --timed ]]; then timed=$2 && shift 2; fi
# shellcheck source=jobscripts/site.sh
source "$folder/site.sh"
load_site "$site"
load_modules

export OMP_NUM_THREADS=$cores_per_rank
# NCCL's threads inherit the main thread's cores, so that one must not be pinned.
if [[ $backend == cuda ]]; then unset OMP_PROC_BIND OMP_PLACES GOMP_CPU_AFFINITY KMP_AFFINITY; fi

if [[ $launcher == mpirun ]]; then
    launch=(mpirun -n "$ranks" "${mpirun_options[@]}")
else
    # srun does not inherit --cpus-per-task. Every rank sees all of the node's GPUs.
    binding=(--cpus-per-task="$cores_per_rank" --cpu-bind=cores)
    # --cpus-per-task would imply --exact, and hide the job's other cores from near_gpu.sh.
    if $near_gpu; then binding=(--cpu-bind=none); fi
    if [[ $backend == cpu ]]; then export OMP_PROC_BIND=close OMP_PLACES=cores; fi
    launch=(srun --ntasks="$ranks" "${binding[@]}" --kill-on-bad-exit "${srun_options[@]}")
fi
if $near_gpu; then launch+=("$folder/near_gpu.sh"); fi

# The check must not try a transport that the user is avoiding.
transport=auto
if [[ " $* " =~ .*\ --transport[\ =]([a-z-]+) ]]; then transport=${BASH_REMATCH[1]}; fi

"${launch[@]}" "$biharm" check --backend "$backend" --degree "$degree" --transport "$transport"
"${launch[@]}" "$biharm" "$@" --backend "$backend"
if [[ -n $timed ]]; then
    "${launch[@]}" "$biharm" "$@" --backend "$backend" --timers on --no-solution --output "$timed"
fi

# shellcheck shell=bash disable=SC2034
# What a site file may set, with the defaults.

launcher=slurm # or mpirun, which runs the points here, one after another
account=
partition=
modules=()
gpus_per_node=0 # 0 runs on the CPU
ranks_per_node= # one per GPU, or else 1
cores_per_rank= # 4 with GPUs, for NCCL's threads and the set-up, or else 1
near_gpu=true   # binds a rank to its GPU's NUMA node; false leaves the binding to the launcher
time_limit=00:30:00
sbatch_options=()
srun_options=()
mpirun_options=()
max_ranks=1
weak_cells=32x32x32 # per rank
strong_cells=64x64x64
degree=4
repeat=3

# load_site FILE
load_site() {
    # shellcheck disable=SC1090 # an editor may have left a byte-order mark or carriage returns
    source <(sed $'1s/^\xef\xbb\xbf//; s/\r$//' "$1")
    backend=cpu
    if ((gpus_per_node > 0)); then backend=cuda; else near_gpu=false; fi
    cores_per_rank=${cores_per_rank:-$((gpus_per_node > 0 ? 4 : 1))}
    ranks_per_node=${ranks_per_node:-$((gpus_per_node > 0 ? gpus_per_node : 1))}
}

# Module commands are not written for bash's strict modes.
load_modules() {
    ((${#modules[@]} > 0)) || return 0
    set +eu
    # shellcheck disable=SC1091
    command -v module >/dev/null || source /etc/profile
    module load "${modules[@]}"
    local status=$?
    set -eu
    ((status == 0)) || echo "biharm: cannot load '${modules[*]}'; correct modules= in the site file" >&2
    return "$status"
}

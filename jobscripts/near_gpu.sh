#!/usr/bin/env bash
# Usage, as each rank: near_gpu.sh PROGRAM ARGUMENTS...
# Runs the program on the cores of its GPU's NUMA node. Slurm's own binding goes by a task's number,
# and knows nothing of the GPU that the task will pick.
set -uo pipefail

# nvidia-smi numbers the GPUs in this order.
export CUDA_DEVICE_ORDER=PCI_BUS_ID

# Like biharm, rank r of a node takes visible GPU r modulo their count.
cores_near_gpu() {
    local rank=${OMPI_COMM_WORLD_LOCAL_RANK:-${MPI_LOCALRANKID:-${SLURM_LOCALID:-0}}} gpus address
    IFS=, read -ra gpus <<<"${CUDA_VISIBLE_DEVICES:-}"
    ((${#gpus[@]} > 0)) || mapfile -t gpus < <(nvidia-smi --query-gpu=index --format=csv,noheader)
    ((${#gpus[@]} > 0)) || return
    address=$(nvidia-smi --id="${gpus[rank % ${#gpus[@]}]}" --query-gpu=pci.bus_id --format=csv,noheader) || return
    address=${address,,}
    cat "/sys/bus/pci/devices/${address#0000}/local_cpulist" # its domain has 8 digits, and Linux's 4
}

# Linux leaves out the cores that the job does not own. Two distant ones are better than one near.
if cores=$(cores_near_gpu 2>/dev/null) &&
    count=$(env -u OMP_NUM_THREADS -u OMP_THREAD_LIMIT taskset --cpu-list "$cores" nproc 2>/dev/null) &&
    ((count >= 2)); then
    exec taskset --cpu-list "$cores" "$@"
fi
exec "$@"

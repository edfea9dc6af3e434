# shellcheck shell=bash disable=SC2034
# A cluster with four A100s a node. Copy this file and edit it; ../site.sh lists the defaults.
account=
partition=gpu
modules=(gcc cmake cuda nccl openmpi hdf5)
gpus_per_node=4
cores_per_rank=8 # at most the node's cores over its GPUs, and at least 2
time_limit=00:15:00
sbatch_options=(--exclusive)
srun_options=() # --mpi=pmix, if that is not the default

# About 1e8 DoFs per GPU, and 4.5e8 in all: 25 GB on the first GPU.
max_ranks=64
weak_cells=116x116x116
strong_cells=192x192x192

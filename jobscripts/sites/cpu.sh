# shellcheck shell=bash disable=SC2034
# A partition of CPU nodes. Copy this file and edit it; ../site.sh lists the defaults.
account=
partition=cpu
modules=(gcc cmake openmpi hdf5)
ranks_per_node=16
cores_per_rank=4 # each runs a thread
time_limit=00:30:00
sbatch_options=(--exclusive --hint=nomultithread)
srun_options=() # --mpi=pmix, if that is not the default

max_ranks=64
weak_cells=48x48x48
strong_cells=96x96x96

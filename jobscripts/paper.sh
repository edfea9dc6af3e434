#!/usr/bin/env bash
# Usage: jobscripts/paper.sh --site FILE [OPTIONS]
# The paper's benchmark on one rank: its meshes by its method and by ours, its tables,
# and its comparison with Poisson's equation.
set -euo pipefail
# shellcheck source=jobscripts/common.sh
source "$(dirname "$(readlink -f "$0")")/common.sh"

prepare "$@"
# Dimension, degree and level of its figures of throughput.
for mesh in 2,2,9 2,3,9 2,4,9 2,5,8 2,6,8 2,7,8 3,2,7 3,3,7 3,4,6 3,5,6 3,6,6 3,7,6; do
    IFS=, read -r dim k level <<<"$mesh"
    for preset in paper default; do
        run_point "$preset-${dim}d-k$k" 1 --preset "$preset" --problem sine --dim "$dim" --degree "$k" \
            --level "$level" --no-solution
    done
done
run_job tables 1 study paper --max-dofs 2e7
run_bench equations --equation biharmonic,poisson --dim 3 --level 6 --kernel operator,smoother \
    --smoother mvs --local-solver fdm --precision double
finish

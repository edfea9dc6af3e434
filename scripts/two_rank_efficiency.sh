#!/usr/bin/env bash
# Usage: scripts/two_rank_efficiency.sh CELLS DOUBLED_CELLS [OPTIONS OF SOLVE]
# Strong and weak efficiency on two ranks. The yardstick is two one-rank runs side by side, which
# compete for memory and cache as the two ranks do.
set -euo pipefail
biharm=${BIHARM:-$(dirname "$(readlink -f "$0")")/../build/biharm}
cells=$1 doubled=$2
shift 2

# seconds RANKS CELLS OPTIONS...
seconds() {
    mpirun --bind-to none -n "$1" "$biharm" solve --backend cpu --threads 1 --json --quiet \
        --start zero --cells "$2" --size "$2" "${@:3}" | jq .seconds.solve
}

alone=$({ seconds 1 "$cells" "$@" & seconds 1 "$cells" "$@" && wait; } | jq --slurp 'add / 2')
strong=$(seconds 2 "$cells" "$@")
weak=$(seconds 2 "$doubled" "$@")
jq --null-input --compact-output "{side_by_side: $alone, strong: $strong, weak: $weak,
    strong_efficiency: ($alone / 2 / $strong), weak_efficiency: ($alone / $weak)}"

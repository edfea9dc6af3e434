#!/usr/bin/env bash
# Usage: scripts/thread_ratios.sh [OPTIONS OF SOLVE]
# The solve's time with the default threads over that with one, on two cores: when they are idle,
# and when another program keeps one busy. Each is the median of REPEATS pairs of runs in turn.
set -euo pipefail
biharm=${BIHARM:-$(dirname "$(readlink -f "$0")")/../build/biharm}
cores=${CORES:-0,1}

seconds() {
    taskset --cpu-list "$cores" "$biharm" solve --backend cpu --json --quiet "$@" | jq .seconds.solve
}

ratio() {
    for ((run = 0; run < ${REPEATS:-7}; run++)); do
        echo "[$(seconds "$@"), $(seconds "$@" --threads 1)]"
    done | jq --slurp 'map(.[0] / .[1]) | sort | .[length / 2 | floor] * 100 | round / 100'
}

compare() {
    local idle busy
    idle=$(ratio "$@")
    taskset --cpu-list "${cores##*,}" bash -c 'while :; do :; done' &
    rival=$!
    busy=$(ratio "$@")
    kill "$rival"
    rival=
    echo "idle $idle  busy $busy  $*"
}

rival=
trap '[[ -z $rival ]] || kill "$rival"' EXIT
if (($# > 0)); then
    compare "$@"
else
    for level in 5 7 9; do compare --degree 5 --level "$level"; done
    for level in 3 5; do compare --dim 3 --degree 3 --level "$level"; done
fi

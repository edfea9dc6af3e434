#!/usr/bin/env bash
# Usage: scripts/slow_network.sh [OPTIONS OF SOLVE]
# The fastest of many solves on two ranks, in milliseconds, with a delay added to each exchange:
# a row per delay in microseconds, and a column for 1, 2, 4 and 8 colours per exchange below the
# finest level. It needs a build with the tests. DELAYS and REPEAT replace the defaults.
set -euo pipefail
build=${BIHARM_BUILD:-$(dirname "$(readlink -f "$0")")/../build}

for delay in ${DELAYS:-0 25 60 100}; do
    printf '| %s |' "$delay"
    for colours in 1 2 4 8; do
        mpirun --bind-to none -n 2 env LD_PRELOAD="$build/tests/cli/libslow_network.so" \
            BIHARM_DELAY_US="$delay" BIHARM_ROUNDS="1,$colours" "$build/tests/biharm-rounds" solve \
            --threads 1 --json --quiet --start zero --repeat "${REPEAT:-20}" "$@" |
            jq --join-output '" \(.timings.solves | min * 1e4 | round / 10) |"'
    done
    echo
done

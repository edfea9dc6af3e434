#!/usr/bin/env bash
# Usage: scripts/check_other_toolchain.sh [CMAKE OPTIONS]
# Builds with Clang, MPICH and a user's -ffast-math, and runs that program on two ranks.
set -euo pipefail
# shellcheck source=scripts/setup.sh
source "$(dirname "$(readlink -f "$0")")/setup.sh"

other_dir=$build_dir/clang-mpich

# expect WHAT COMMAND...
expect() {
    "${@:2}" >/dev/null || { say "with Clang and MPICH, expected $1" && return 1; }
}

solve() {
    timeout 120 mpiexec.mpich -n 2 "$other_dir/biharm" solve --threads 2 --degree 5 --level 5 \
        --tol 1e-10 --json --quiet "$@"
}

# The centre deflection of the clamped unit plate under a unit load.
is_the_plate() {
    jq --exit-status '.ranks == 2 and (.probes[0].value - 1.26531908748e-3 | fabs) < 1e-11' "$1"
}

refuses() {
    local status=0
    "$other_dir/biharm" solve "$@" 2>/dev/null || status=$?
    ((status == 2))
}

has_only_mpich() {
    local libraries
    libraries=$(ldd "$other_dir/biharm")
    [[ $libraries == *libmpich* && $libraries == *libhdf5_mpich* && $libraries != *libmpi.so* ]]
}

# Such start-up code would flush subnormal numbers to zero in every program that loads the library.
has_no_fast_math_start() {
    [[ $(nm "$other_dir/biharm" "$other_dir/src/libbiharm.so") != *set_fast_math* ]]
}

require_for_program
require_beside_default_mpi clang libomp-dev jq mpich libmpich-dev libhdf5-mpich-dev
configure "$other_dir" -DCMAKE_C_COMPILER=clang -DCMAKE_C_FLAGS=-ffast-math \
    -DMPI_C_COMPILER=mpicc.mpich -DHDF5_C_COMPILER_EXECUTABLE="$(command -v h5pcc.mpich)" \
    -DBIHARM_SIMD= -DBIHARM_CUDA=OFF -DBIHARM_WERROR="${BIHARM_WERROR:-OFF}" "$@"
build "$other_dir" --target biharm_program

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
expect "MPICH and its HDF5 alone" has_only_mpich
expect "no start-up code for fast math" has_no_fast_math_start
expect "a load that is not a number to be refused" refuses --load 'sqrt(-1 - x)'

solve --output plate.h5 >plate.json
expect "the plate's deflection" is_the_plate plate.json
solve --initial plate.h5 >again.json
expect "the deflection from the HDF5 file" is_the_plate again.json
expect "the HDF5 file to hold the solution" jq --exit-status '.iterations <= 1' again.json

printf '1 1 1\n1 1 1\n' >load.txt
solve --load-grid load.txt --export deflection.csv --export-grid 5x5 >grid.json
expect "the deflection under a grid of ones" is_the_plate grid.json
expect "the deflection in the exported grid" grep -E '1\.265319|0\.001265319' deflection.csv
say "Clang, MPICH and -ffast-math passed"

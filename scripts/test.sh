#!/usr/bin/env bash
# Usage: scripts/test.sh [--sanitize] [CTEST OPTIONS]
# Sets up, builds, and runs all tests; with --sanitize, under AddressSanitizer and UBSan.
set -euo pipefail
# shellcheck source=scripts/setup.sh
source "$(dirname "$(readlink -f "$0")")/setup.sh"

sanitize=OFF
options=()
if [[ ${1:-} == --sanitize ]]; then
    shift
    sanitize=ON
    options=(-DBIHARM_CUDA=OFF) # the CUDA driver does not run under AddressSanitizer
    # Instrumented kernels compile slowly, so only the widest set joins the portable one.
    for simd in avx2 avx512; do
        if grep -q "$simd" /proc/cpuinfo; then options[1]=-DBIHARM_SIMD=$simd; fi
    done
    build_dir=$build_dir/sanitize
    export ASAN_OPTIONS=allocator_may_return_null=1
    export UBSAN_OPTIONS=print_stacktrace=1
fi

require_for_tests
configure "$build_dir" -DBIHARM_TESTS=ON -DBIHARM_WERROR="${BIHARM_WERROR:-OFF}" -DBIHARM_SANITIZE=$sanitize \
    "${options[@]}"
require_vtk "$build_dir" &
vtk=$!
build "$build_dir"
wait "$vtk"
cd "$build_dir"
# One more than the cores: many tests spend their time waiting for a launcher.
ctest --parallel "$(($(build_jobs) + 1))" --output-on-failure --no-tests=error "$@"

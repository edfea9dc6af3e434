#!/usr/bin/env bash
# Usage: scripts/check_builds.sh
# Builds and runs the program without NCCL and without CUDA, and leaves the full build behind. Where
# nvcc is installed, that one must link the CUDA runtime and NCCL. Then checks a second toolchain.
set -euo pipefail
# shellcheck source=scripts/setup.sh
source "$(dirname "$(readlink -f "$0")")/setup.sh"

# check CUDA NCCL
check() {
    configure "$build_dir" -DBIHARM_CUDA="$1" -DBIHARM_NCCL="$2"
    build "$build_dir" --target biharm_program 2>"$build_dir/build.log" ||
        { cat "$build_dir/build.log" >&2 && return 1; }
    "$build_dir/biharm" check --degree 2 >/dev/null
    has_command nvcc || return 0
    local symbols cuda=OFF nccl=OFF
    symbols=$(nm "$build_dir/src/libbiharm.so")
    if [[ $symbols == *cudaLaunchKernelEx* ]]; then cuda=ON; fi
    if [[ $symbols == *ncclSend* ]]; then nccl=ON; fi
    say "asked for CUDA $1 and NCCL $2; linked CUDA $cuda and NCCL $nccl"
    [[ $cuda == "$1" && $nccl == "$2" ]]
}

require_for_program
check ON OFF
check OFF OFF
check ON ON
"$root/scripts/check_other_toolchain.sh"

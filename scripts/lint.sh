#!/usr/bin/env bash
# Usage: scripts/lint.sh
# Checks the format and runs the static analysers. It changes no source file.
set -euo pipefail
# shellcheck source=scripts/setup.sh
source "$(dirname "$(readlink -f "$0")")/setup.sh"

lint_dir=$build_dir/lint
ruff_version=0.6.9

sources() {
    git ls-files --cached --others --exclude-standard -- "$@"
}

check_format() {
    sources '*.c' '*.h' '*.cu' '*.cuh' '*.cpp' | xargs clang-format --dry-run --Werror
}

# Kernels are compiled once per degree, precision and instruction set; analyse one instance of each.
# The .cu files are analysed as the emulator builds them, since clang does not take nvcc's options.
check_c() {
    configure "$lint_dir" -DBIHARM_TESTS=ON -DBIHARM_CUDA=OFF || return 1
    mkdir -p "$lint_dir/once"
    jq 'unique_by(.file) | map(.command |= gsub(" (-fno-[a-z-]+(=all)?|--param=[^ ]+)"; ""))' \
        "$lint_dir/compile_commands.json" >"$lint_dir/once/compile_commands.json"
    jq --raw-output '.[].file' "$lint_dir/once/compile_commands.json" |
        xargs -d '\n' -n 4 -P "$(build_jobs)" clang-tidy --quiet -p "$lint_dir/once" 2>&1 |
        sed '/ generated\.$/d'
}

check_shell() {
    sources '*.sh' '*.sh.in' '*.sbatch' .ci/run | xargs shellcheck --external-sources
}

check_python() {
    local ruff=$lint_dir/venv/bin/ruff
    if [[ $("$ruff" --version 2>/dev/null) != "ruff $ruff_version" ]]; then
        python3 -m venv "$lint_dir/venv" || return 1
        "$lint_dir/venv/bin/pip" install --quiet --disable-pip-version-check "ruff==$ruff_version"
    fi
    "$ruff" check --quiet && "$ruff" format --quiet --diff
}

# The Spack recipe's names come from Spack, which no package of the system brings.
check_types() {
    local programs
    mapfile -t programs < <(sources '*.py' ':!tests' ':!spack')
    ((${#programs[@]} > 0)) || return 0
    require mypy
    mypy "${programs[@]}"
}

require_for_tests
require git jq clang-format clang-tidy libomp-dev shellcheck python3-venv
cd "$root"
failed=()
for check in format shell python types c; do
    "check_$check" || failed+=("$check")
done
if ((${#failed[@]} > 0)); then
    say "lint failed: ${failed[*]}"
    exit 1
fi
say "lint passed"

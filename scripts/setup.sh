# shellcheck shell=bash
# Set-up and build steps that the other scripts source. They keep standard output clean.

root=$(cd "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/.." && pwd)
# shellcheck disable=SC2034 # for the scripts that source this one
build_dir=${BIHARM_BUILD_DIR:-$root/build}

say() {
    echo "biharm: $*" >&2
}

has_command() {
    command -v "$1" >/dev/null
}

has_package() {
    [[ $(dpkg-query --show --showformat='${db:Status-Status}' "$1" 2>/dev/null) == installed ]]
}

# A need is a package, then after bars other packages or commands that would do as well.
is_met() {
    local choice
    for choice in ${1//|/ }; do
        if has_package "$choice" || has_command "$choice"; then return 0; fi
    done
    return 1
}

install_packages() {
    local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=120)
    if ((EUID != 0)); then
        has_command sudo || return 1
        # sudo may ask for a password only if someone is there to type it.
        sudo -n true 2>/dev/null || { [[ -t 0 ]] && sudo true; } || return 1
        apt=(sudo "${apt[@]}")
    fi
    say "installing $*"
    "${apt[@]}" update </dev/null >&2 || say "apt-get update failed; using the lists at hand"
    "${apt[@]}" install --yes --no-install-recommends "$@" </dev/null >&2
}

# What cannot be installed is only named: it may be there in a way that CMake can find.
require() {
    if [[ -n ${LOADEDMODULES:-} ]] || ! has_command apt-get; then return 0; fi
    local need missing=()
    for need in "$@"; do
        is_met "$need" || missing+=("${need%%|*}")
    done
    ((${#missing[@]} == 0)) || install_packages "${missing[@]}" ||
        say "packages are missing; as root, run: apt-get install ${missing[*]}"
}

# Installs a second MPI. Debian ranks OpenMPI above MPICH, but a default that does move is put back.
require_beside_default_mpi() {
    local before name choice
    before=$(update-alternatives --get-selections 2>/dev/null | grep -E '^(mpi|h5pcc|hdf5)' || true)
    require "$@"
    while read -r name _ choice; do
        if [[ -z $name ]] || update-alternatives --query "$name" | grep -xF "Value: $choice" >/dev/null; then
            continue
        fi
        if ((EUID == 0)); then
            update-alternatives --set "$name" "$choice" >&2
        else
            sudo update-alternatives --set "$name" "$choice" >&2
        fi
    done <<<"$before"
}

require_for_program() {
    require cmake make gcc libc6-dev 'openmpi-bin|mpich' 'libopenmpi-dev|libmpich-dev' \
        'libhdf5-openmpi-dev|libhdf5-mpich-dev' libjansson-dev \
        libmuparser-dev 'libnetcdf-dev|nc-config'
}

require_for_tests() {
    require_for_program
    require g++ libboost-context-dev libcmocka-dev python3-pytest python3-numpy python3-h5py \
        python3-matplotlib python3-xarray python3-netcdf4 python3-venv pkg-config git \
        'liblapack-dev|libopenblas-dev' python3-cffi python3-mpi4py python3-scipy
}

# Debian's VTK has no XDMF reader, so the tests get PyPI's, in a folder on their Python's path.
require_vtk() {
    local python folder=$1/python venv=$1/pip
    python=$(sed -n 's/^BIHARM_TEST_PYTHON:[A-Z]*=//p' "$1/CMakeCache.txt")
    if PYTHONPATH=$folder "$python" -c 'import vtkmodules.vtkIOXdmf2' 2>/dev/null; then return 0; fi
    say "installing VTK in $folder"
    { "$python" -m venv "$venv" && "$venv/bin/pip" install --quiet --disable-pip-version-check \
        --no-deps --no-compile --upgrade --target "$folder" 'vtk>=9.3,<10'; } >&2 ||
        { say "without VTK, the test of the XDMF file is skipped" && [[ -z ${CI:-} ]]; }
}

# configure DIR [CMAKE OPTIONS]
configure() {
    local dir=$1 log
    shift
    log=$(cmake -S "$root" -B "$dir" "$@" 2>&1) && return 0
    echo "$log" >&2
    # Otherwise the next attempt would remember what this one found.
    rm -f "$dir/CMakeCache.txt"
    say "cannot configure. The build needs CMake, a C compiler with OpenMP, MPI, parallel HDF5," \
        "Jansson and muparser: install them, or load their modules."
    return 1
}

# build DIR [CMAKE BUILD OPTIONS]
build() {
    local dir=$1
    shift
    cmake --build "$dir" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(build_jobs)}" "$@" >&2
}

# Few enough to be polite on a login node. nproc would obey the OpenMP variables.
build_jobs() {
    local cores
    cores=$(env -u OMP_NUM_THREADS -u OMP_THREAD_LIMIT nproc)
    echo $((cores < 16 ? cores : 16))
}

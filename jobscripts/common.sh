# shellcheck shell=bash
# What the commands in this folder share: their options, and how a point is run.

folder=$(cd "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")" && pwd)
# shellcheck source=jobscripts/site.sh
source "$folder/site.sh"

site='' results=results dry_run=false wait=false
biharm=${BIHARM:-}
start=(--start zero) # a sweep measures the solver, not the data
breakdown=false      # whether a point on GPUs also gets a run with timers
solve_options=() job_ids=() failures=0

refuse() {
    echo "biharm: error: $*" >&2
    exit 2
}

print_help() {
    sed -n '2,/^set /s/^# //p' "$0"
    cat <<'END'

  --site FILE        the site file; see jobscripts/sites/
  --results FOLDER   for the HDF5 files, the logs and the report [results]
  --dry-run          print what would be run
  --wait             return only when Slurm has finished the jobs
  --mpirun           run here through mpirun, whatever the site file says
  --max-ranks N, --weak-cells NXxNY[xNZ], --strong-cells NXxNY[xNZ], --degree K, --repeat N
                     replace the site file's values
  -- OPTIONS         passed on to biharm solve; in a sweep, after --start zero
END
}

check_settings() {
    local name
    for name in max_ranks degree repeat ranks_per_node cores_per_rank; do
        [[ ${!name} =~ ^[1-9][0-9]*$ ]] || refuse "$name is '${!name}'; give a positive whole number"
    done
    for name in weak_cells strong_cells; do
        [[ ${!name} =~ ^[1-9][0-9]*(x[1-9][0-9]*){1,2}$ ]] ||
            refuse "$name is '${!name}'; give two or three counts, such as 64x64x64"
    done
    [[ $near_gpu == true || $near_gpu == false ]] || refuse "near_gpu is '$near_gpu'; give true or false"
    $dry_run || [[ $launcher == mpirun ]] || command -v sbatch >/dev/null ||
        refuse "there is no sbatch here; run on a login node, or add --mpirun"
}

read_arguments() {
    local overrides=() override name
    while (($# > 0)); do
        [[ $1 != --?*=* ]] || set -- "${1%%=*}" "${1#*=}" "${@:2}"
        case $1 in
        --dry-run) dry_run=true ;;
        --wait) wait=true ;;
        --mpirun) overrides+=(launcher=mpirun) ;;
        --help | -h) print_help && exit ;;
        --) solve_options=("${@:2}") && break ;;
        --site | --results | --max-ranks | --weak-cells | --strong-cells | --degree | --repeat)
            (($# > 1)) || refuse "$1 needs a value"
            name=${1#--}
            overrides+=("${name//-/_}=$2")
            [[ $1 != --site ]] || site=$2
            shift
            ;;
        *) refuse "unknown option '$1'; see --help, and put those of biharm solve after --" ;;
        esac
        shift
    done
    [[ -f $site ]] || refuse "name a site file with --site; $folder/sites has some to copy"
    load_site "$site"
    for override in "${overrides[@]}"; do printf -v "${override%%=*}" %s "${override#*=}"; done
    check_settings
}

# Builds the program, and fixes the settings for jobs that start after the site file has changed.
prepare() {
    read_arguments "$@"
    site=$(readlink -f "$site")
    results=$(readlink -m "$results")
    local build=true
    [[ -z $biharm ]] || build=false
    biharm=${biharm:-${BIHARM_BUILD_DIR:-$(dirname "$folder")/build}/biharm}
    if $dry_run; then return; fi
    load_modules
    if $build; then "$folder/../scripts/run.sh" --version >/dev/null; fi
    mkdir -p "$results/logs"
    local settings
    settings=$(cat "$site" && echo && echo "launcher=$launcher degree=$degree")
    site=$results/logs/site-$(cksum <<<"$settings" | cut -d' ' -f1).sh
    echo "$settings" >"$site"
}

# submit NAME OPTIONS_OF_SBATCH...
submit() {
    local command=(sbatch --parsable --job-name="biharm-$1" --output="$results/logs/$1.log"
        --time="$time_limit" ${account:+--account="$account"} ${partition:+--partition="$partition"}
        "${sbatch_options[@]}" "${@:2}")
    if $dry_run; then echo "${command[*]@Q}" && return; fi
    local answer
    answer=$("${command[@]}")
    job_ids+=("${answer%%;*}")
    echo "$1: job ${answer%%;*}"
}

# The job that is still to write this point, if there is one.
job_of() {
    $dry_run || [[ $launcher == mpirun || ! -f $results/logs/$1.job ]] ||
        squeue --noheader --format=%i --name="biharm-$1" --jobs="$(<"$results/logs/$1.job")" 2>/dev/null || true
}

# run_job NAME RANKS ARGUMENTS_OF_BIHARM...
# GPUs are asked for by node: with --gpus-per-task, ranks could not reach each other's memory.
run_job() {
    local name=$1 ranks=$2 job=("$folder/job.sbatch" "$folder" "$site" "$biharm" "${@:2}")
    if [[ $launcher == mpirun ]]; then
        if $dry_run; then echo "${job[*]@Q}" && return; fi
        echo "$name: running"
        "${job[@]}" >"$results/logs/$name.log" 2>&1 </dev/null && return
        echo "$name: failed; see $results/logs/$name.log" >&2
        failures=$((failures + 1))
        return
    fi
    local nodes=$(((ranks + ranks_per_node - 1) / ranks_per_node)) gpus=()
    local per_node=$(((ranks + nodes - 1) / nodes))
    if ((gpus_per_node > 0)); then gpus=(--gpus-per-node=$((per_node < gpus_per_node ? per_node : gpus_per_node))); fi
    submit "$name" --nodes=$nodes --ntasks="$ranks" --ntasks-per-node=$per_node \
        --cpus-per-task="$cores_per_rank" "${gpus[@]}" "${job[@]}"
    $dry_run || echo "${job_ids[-1]}" >"$results/logs/$name.job"
}

# Timers rule out graphs and slow a GPU down. So the scaling comes from the solve that users get,
# and the time per operation from a second one, unless the user has chosen.
has_timed_runs() {
    $breakdown && [[ $backend == cuda && ! " ${solve_options[*]}" =~ \ --(timers|launch) ]]
}

# is_due NAME [SECOND_FILE]
# A file appears only when it is complete, so one that is there is a point that is done.
is_due() {
    local queued
    queued=$(job_of "$1")
    if [[ -f $results/$1.h5 && -f ${2:-$results/$1.h5} ]]; then
        echo "$1: done already"
    elif [[ -n $queued ]]; then
        echo "$1: job $queued is still in the queue"
        job_ids+=("$queued")
    else
        return 0
    fi
    return 1
}

# run_bench NAME OPTIONS_OF_BENCH...
run_bench() {
    local name=$1-$backend
    if is_due "$name"; then run_job "$name" 1 bench "${@:2}" --repeats "$repeat" --output "$results/$name.h5"; fi
}

# run_point NAME RANKS OPTIONS_OF_SOLVE...
run_point() {
    local name=$1-$backend ranks=$2 timed=()
    ((${#solve_options[@]} == 0)) || name+=-$(cksum <<<"${solve_options[*]}" | cut -d' ' -f1)
    printf -v name '%s-r%04d' "$name" "$ranks"
    if has_timed_runs; then
        timed=(--timed "$results/timed/$name.h5")
        $dry_run || mkdir -p "$results/timed"
    fi
    if is_due "$name" "${timed[1]:-}"; then
        [[ " ${solve_options[*]} " != *[\ =]"fmg "* ]] || start=() # it has its own
        local options=("${@:3}" "${start[@]}" --repeat "$repeat" "${solve_options[@]}"
            --output "$results/$name.h5")
        # Bad options should not have to wait in the queue to be found.
        $dry_run || "$biharm" plan --ranks "$ranks" --backend "$backend" "${options[@]}" >/dev/null
        run_job "$name" "$ranks" "${timed[@]}" solve "${options[@]}"
    fi
}

# report_command FOLDER_OF_RUNS FOLDER_OF_REPORT
report_command() {
    local command=("$(dirname "$biharm")/biharm-report" "$1" --output "$2")
    echo "${command[*]@Q}"
}

# Makes the report, in a job of its own if it has to wait for others.
finish() {
    local report
    report=$(report_command "$results" "$results/report")
    if has_timed_runs; then report+=" && $(report_command "$results/timed" "$results/report/timed")"; fi
    if $dry_run; then
        echo "$report"
    elif ((${#job_ids[@]} == 0)); then
        bash -c "$report"
    else
        local options=(--ntasks=1 --dependency="afterany:$(IFS=: && echo "${job_ids[*]}")")
        if ((gpus_per_node > 0)); then options+=(--gpus-per-node=1); fi # some partitions insist
        if $wait; then options+=(--wait); fi
        submit report "${options[@]}" --wrap="bash -c $(printf %q "$report")"
        echo "The report goes to $results/report."
    fi
    ((failures == 0))
}

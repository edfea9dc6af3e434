# shellcheck shell=bash disable=SC2154 # common.sh sets the variables
# The points of the two sweeps, on 1, 2, 4, ... ranks. Only the first stores its solution.

# shellcheck disable=SC2034 # common.sh reads it
breakdown=true

joined() {
    local IFS=x
    echo "$*"
}

# The blocks and the box double together, in z, y and x in turn, so each rank keeps its work and
# each cell its shape.
weak_sweep() {
    local cells size grid=() ranks axis storage=()
    IFS=x read -ra cells <<<"$weak_cells"
    for axis in "${!cells[@]}"; do grid+=(1); done
    for ((ranks = 1; ranks <= max_ranks; ranks *= 2)); do
        size=$(LC_ALL=C awk -v unit="${weak_cells%%x*}" \
            '{ for (i = 1; i <= NF; i++) printf "%s%.17g", (i > 1 ? "x" : ""), $i / unit }' <<<"${cells[*]}")
        run_point "weak-$weak_cells-k$degree" "$ranks" --degree "$degree" --cells "$(joined "${cells[@]}")" \
            --size "$size" --grid "$(joined "${grid[@]}")" "${storage[@]}"
        storage=(--no-solution)
        cells[axis]=$((2 * cells[axis])) grid[axis]=$((2 * grid[axis]))
        axis=$(((axis + ${#cells[@]} - 1) % ${#cells[@]}))
    done
}

strong_sweep() {
    local ranks storage=()
    for ((ranks = 1; ranks <= max_ranks; ranks *= 2)); do
        run_point "strong-$strong_cells-k$degree" "$ranks" --degree "$degree" --cells "$strong_cells" "${storage[@]}"
        storage=(--no-solution)
    done
}

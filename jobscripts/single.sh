#!/usr/bin/env bash
# Usage: jobscripts/single.sh --site FILE [OPTIONS]
# One solve on --max-ranks ranks, with the options after --.
set -euo pipefail
# shellcheck source=jobscripts/common.sh
source "$(dirname "$(readlink -f "$0")")/common.sh"

prepare "$@"
start=()
run_point "single-k$degree" "$max_ranks" --degree "$degree"
finish

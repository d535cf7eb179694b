#!/bin/bash
# The median wall time of three whole commands of each kind, on an instance that takes milliseconds to solve.
#
#   STAGGER=stagger benchmarks/start-up.sh      # the installed tool; without STAGGER, the Release build
#
# Needs Python 3 and an idle machine.
set -euo pipefail
# shellcheck source=benchmarks/measuring.sh
source "$(dirname "$0")/measuring.sh"
instance=$(dirname "$0")/../examples/instances/projects/n30-nc210-rf50-rs50_1.sm

median() {
  for _ in 1 2 3; do
    rm -rf "$work/out"
    timed $stagger "$@"
  done | sort -n | awk -v command="$1" 'NR == 2 { print command ": " $1 " s" }'
}

median --version
median --help
median solve "$instance"
median run "$instance" --out "$work/out"

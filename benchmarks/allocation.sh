#!/bin/bash
# Allocation and scheduling: default against CP-SAT on generated sets C and E, and a sample of Heinz's study.
#
#   dotnet build -c Release && benchmarks/allocation.sh race|study DIR
#
# Needs an idle machine. A second call with the same DIR resumes. STAGGER names another build, and SLOTS the number of slots (default 2).
set -euo pipefail
# shellcheck source=benchmarks/measuring.sh
source "$(dirname "$0")/measuring.sh"
out=${2:?usage: allocation.sh race|study DIR}

# generate KIND JOBS MACHINES COUNT FOLDER
generate() {
  $stagger generate --kind "allocation-$1" --jobs "$2" --machines "$3" --count "$4" --seed $((1000 + 10 * $2 + 1000 * $3)) --out "$work/$5" >/dev/null
}

race() {
  local size
  for size in c:16:2 c:24:2 c:32:2 c:24:3 c:32:4 e:30:6 e:40:8 e:50:10; do
    IFS=: read -r kind jobs machines <<<"$size"
    generate "$kind" "$jobs" "$machines" 3 "sets/$kind-n$jobs-m$machines"
  done
  $stagger run "$work/sets" --setting default --setting cp-sat --time-limit 20 --slots "${SLOTS:-2}" --out "$out"
}

study() {
  local size
  for size in c:14:{2,3,4} c:20:{2,3} e:{10:2,15:3,20:4,25:5,30:6} {de,df}:{14,16,18,20,22}:3; do
    IFS=: read -r kind jobs machines <<<"$size"
    generate "$kind" "$jobs" "$machines" 1 "generated/$kind"
  done
  cp "$(dirname "$0")/../examples/studies/heinz-allocation.toml" "$work"
  $stagger run "$work/heinz-allocation.toml" --time-limit 1 --slots "${SLOTS:-2}" --out "$out"
}

case $1 in
  race | study) "$1" ;;
  *) echo "usage: allocation.sh race|study DIR" >&2; exit 2 ;;
esac

#!/bin/bash
# Time to the first schedule and peak memory, with ten times the jobs and with durations 1,000 times as long.
#
#   dotnet build -c Release && benchmarks/size.sh [SECONDS]
#
# Needs Python 3 and an idle machine. The long durations get random last digits, so that they have no common factor to divide by.
set -euo pipefail
# shellcheck source=benchmarks/measuring.sh
source "$(dirname "$0")/measuring.sh"

stretch() {
  python3 -c '
import random, sys
random.seed(1)
lines = sys.stdin.read().splitlines()
jobs = [line.split() for line in lines[2:] if line.strip()]
print(*lines[:2], *(" ".join([str(int(job[0]) and 1000 * int(job[0]) + random.randrange(1000)), *job[1:]]) for job in jobs), sep="\n")'
}

for jobs in 120 1200; do
  $stagger generate --jobs $jobs --resource-factor 1 --resource-strength 0.2 --format rcp >"$work/$jobs.rcp"
  stretch <"$work/$jobs.rcp" >"$work/$jobs-long.rcp"
  for name in $jobs $jobs-long; do
    first=$($stagger solve "$work/$name.rcp" --set schedule-limit=1 --json | python3 -c 'import json, sys; answer = json.load(sys.stdin); print(answer["status"], round(answer["seconds"], 3))')
    echo "$name: first schedule: $first s; whole command's seconds and MB: $(timed $stagger solve "$work/$name.rcp" --time-limit "${1:-10}")"
  done
done

#!/bin/bash
# Runs one campaign on a Slurm allocation: Redis and the client on the first node, and a silo on every node.
#
#   sbatch --nodes 8 --time 48:00:00 deploy/slurm.sh campaign.toml results/study [OPTION OF 'stagger run']...
#
# stagger and redis-server must be on PATH, and the results on a file system that every node sees.
# A job that is pre-empted, or submitted again, resumes the campaign.
#
#SBATCH --job-name=stagger
#SBATCH --exclusive
#SBATCH --ntasks-per-node=1
#SBATCH --requeue
set -euo pipefail

campaign=${1:?usage: slurm.sh CAMPAIGN.toml DIR [OPTION]...}
out=${2:?usage: slurm.sh CAMPAIGN.toml DIR [OPTION]...}
shift 2

# The certificates and Redis' files lie beside the record, not in it, so that sharing a record shares no key.
state=$(realpath -m "${out%/}.cluster")
port=${STAGGER_REDIS_PORT:-$((20000 + SLURM_JOB_ID % 10000))}
cluster=(--cluster "$SLURMD_NODENAME:$port,ssl=true" --tls "$state/tls")
[ -d "$state/tls" ] || stagger certificates "$state/tls"

# Silos first, so that they can still hand their work back to Redis.
stop() {
  for process in ${silos:-} ${redis:-}; do
    kill "$process" 2>/dev/null || true
    wait "$process" || true
  done
}
trap stop EXIT

redis-server --bind "$SLURMD_NODENAME" --protected-mode no --port 0 --tls-port "$port" \
  --tls-ca-cert-file "$state/tls/ca.crt" --tls-cert-file "$state/tls/tls.crt" --tls-key-file "$state/tls/tls.key" \
  --dir "$state" --logfile redis.log --appendonly yes --appendfsync always &
redis=$!

# A silo runs only the engines of its own configuration, which here is the campaign file.
engines=()
if grep -Eqs '^[[:space:]]*\[?engines[].= ]' "$campaign"; then
  engines=(--engines "$campaign")
fi

# shellcheck disable=SC2016 # Each node expands its own name.
srun --no-kill --kill-on-bad-exit=0 --wait=0 --cpu-bind=none \
  sh -c 'exec stagger silo --address "$SLURMD_NODENAME" "$@"' silo "${cluster[@]}" "${engines[@]}" &
silos=$!

stagger run "$campaign" --out "$out" "${cluster[@]}" "$@"

#!/usr/bin/env bash
# Spreads one search over a Slurm job array, and merges the shards when all have finished.
#
#   submit.sh FOLDER SHARDS SEARCH-OPTIONS...
#   submit.sh run1 100 -m 2^64 --kind lcg --min-score 0.8 --samples 1e13
#
# Every node must see FOLDER. The answer is FOLDER/result.json and FOLDER/result.txt. The same
# command carries on from the checkpoints there. Set LCGSCOPE if lcgscope is not on PATH.
set -euo pipefail

if (($# < 3)) || [[ ! $2 =~ ^[1-9][0-9]*$ ]]; then
    echo "usage: $0 FOLDER SHARDS SEARCH-OPTIONS..." >&2
    exit 2
fi
folder=$1 shards=$2
shift 2
scripts=$(dirname "$(realpath "$0")")
program=$(command -v "${LCGSCOPE:-lcgscope}") || {
    echo "cannot find ${LCGSCOPE:-lcgscope}: put it on PATH, or set LCGSCOPE" >&2
    exit 2
}
program=$(realpath "$program")
mkdir -p "$folder"
cd "$folder"
rm -f shard-*.kills

# With several clusters, --parsable prints "JOB;CLUSTER". A job's number means something only on its
# own cluster, so the merge must go to the same one.
array=$(sbatch --parsable --array="1-$shards" "$scripts/shard.sbatch" "$program" "$shards" "$@")
IFS=';' read -r array cluster <<<"$array"
merge=$(sbatch --parsable ${cluster:+"--clusters=$cluster"} --dependency="afterok:$array" \
    "$scripts/merge.sbatch" "$program" "$shards")
echo "search: job $array${cluster:+ on cluster $cluster}"
echo "merge: job ${merge%%;*}${cluster:+ on cluster $cluster}"

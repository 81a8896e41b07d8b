#!/usr/bin/env bash
# Joins the shards of a search. submit.sh starts it as: merge.sbatch PROGRAM SHARDS
#SBATCH --job-name=lcgscope-merge
#SBATCH --mem=200M
#SBATCH --time=00:30:00
#SBATCH --kill-on-invalid-dep=yes
#SBATCH --output=merge.log
set -euo pipefail

program=$1 shards=$2
files=()
for ((shard = 1; shard <= shards; shard++)); do
    files+=("shard-$shard.json")
done
"$program" merge "${files[@]}" -o result.json
"$program" merge result.json -o result.txt

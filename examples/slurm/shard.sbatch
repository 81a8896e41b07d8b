#!/usr/bin/env bash
# One shard of a search. submit.sh starts it as: shard.sbatch PROGRAM SHARDS SEARCH-OPTIONS...
#SBATCH --job-name=lcgscope-search
#SBATCH --cpus-per-task=1
#SBATCH --mem=200M
#SBATCH --time=12:00:00
#SBATCH --requeue
#SBATCH --output=shard-%a.log
#SBATCH --open-mode=append
set -uo pipefail

program=$1 shards=$2 shard=$SLURM_ARRAY_TASK_ID
shift 2
"$program" search "$@" --shard "$shard/$shards" --threads "${SLURM_CPUS_PER_TASK:-1}" \
    --checkpoint "shard-$shard.checkpoint" -o "shard-$shard.json"
status=$?

# Slurm requeues a task that it preempts or whose node fails. This covers a search that something
# else killed (128 + SIGKILL), which would otherwise cancel the merge. The kills are counted in a
# file, since SLURM_RESTART_COUNT counts every requeue, and preemptions would use up the retries.
if ((status == 137)) && date >>"shard-$shard.kills" && (($(wc -l <"shard-$shard.kills") <= 5)); then
    # SLURM_CLUSTERS may list several clusters, and scontrol must ask this job's own.
    env -u SLURM_CLUSTERS scontrol requeue "${SLURM_ARRAY_JOB_ID}_$shard"
fi
exit "$status"

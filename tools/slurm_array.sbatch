#!/usr/bin/env bash
# One study as a Slurm array. A task that is stopped or requeued goes on from where it was.
#
#   id=$(sbatch --parsable tools/slurm_array.sbatch study.yaml shards)
#   sbatch --dependency=afterany:"$id" --wrap 'cordon merge shards/* --out results/study'
#
# To submit some tasks again: sbatch --array=7,31 tools/slurm_array.sbatch study.yaml shards
# A third argument gives the number of shards, where neither the array nor the folder does.
#
#SBATCH --array=1-100
#SBATCH --cpus-per-task=8
#SBATCH --time=04:00:00
#SBATCH --requeue
set -euo pipefail
task=$SLURM_ARRAY_TASK_ID

# Slurm counts only the tasks of this submission, so a shard that has begun knows better.
count=${3:-}
for manifest in "$2/$task"/{manifest,.unfinished/begun}.json "$2"/*/{manifest,.unfinished/begun}.json; do
    if [ -z "$count" ] && [ -f "$manifest" ]; then
        count=$(sed -n '/^  "shard": {/,/}/s/^ *"count": \([0-9]*\)$/\1/p' "$manifest" || true)
    fi
done
if [ -z "$count" ]; then
    count=$SLURM_ARRAY_TASK_COUNT
    if [ "${SLURM_ARRAY_TASK_MAX:-$count}" -ne "$count" ] || [ "$task" -gt "$count" ]; then
        echo "$2 holds no shard, and this array is not 1-N, so the number of shards is unknown." >&2
        echo "  Give it as a third argument." >&2
        exit 2
    fi
fi

exec cordon run "$1" --out "$2/$task" --resume --quiet --shard "$task/$count"

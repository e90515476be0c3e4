#!/usr/bin/env bash
# One study as a Slurm array. A task that is stopped or requeued goes on from where it was.
#
#   id=$(sbatch --parsable tools/slurm_array.sbatch study.yaml shards)
#   sbatch --dependency=afterany:"$id" --wrap 'cordon merge shards/* --out results/study'
#
#SBATCH --array=1-100
#SBATCH --cpus-per-task=8
#SBATCH --time=04:00:00
#SBATCH --requeue
set -euo pipefail

exec cordon run "$1" --out "$2/$SLURM_ARRAY_TASK_ID" --resume --quiet \
    --shard "$SLURM_ARRAY_TASK_ID/$SLURM_ARRAY_TASK_COUNT"

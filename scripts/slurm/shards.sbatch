#!/usr/bin/env bash
# One shard of datagen for each task of the array. Usage: sbatch --array=0-15 shards.sbatch CONFIG 16
#SBATCH --job-name=mlarm-shards
#SBATCH --output=logs/shard_%a.log
#SBATCH --open-mode=append
#SBATCH --time=2:00:00
#SBATCH --requeue
set -euo pipefail

exec "$MLARM_BIN/datagen" --threads "${SLURM_CPUS_PER_TASK:-1}" \
  "$1" --out data.h5 --shard "$SLURM_ARRAY_TASK_ID/$2"

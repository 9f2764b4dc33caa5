#!/usr/bin/env bash
# Writes the data set from the shards. Usage: sbatch merge.sbatch CONFIG 16
#SBATCH --job-name=mlarm-merge
#SBATCH --output=logs/merge.log
#SBATCH --open-mode=append
#SBATCH --time=1:00:00
set -euo pipefail

exec "$MLARM_BIN/datagen" --threads "${SLURM_CPUS_PER_TASK:-1}" \
  "$1" --out data.h5 --merge "$2"

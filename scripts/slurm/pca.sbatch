#!/usr/bin/env bash
# Fits the basis, and starts the model folder. Usage: sbatch pca.sbatch [MODES]
#SBATCH --job-name=mlarm-pca
#SBATCH --output=logs/pca.log
#SBATCH --open-mode=append
#SBATCH --time=0:15:00
set -euo pipefail

exec "$MLARM_BIN/pca" --threads "${SLURM_CPUS_PER_TASK:-1}" \
  --data data.h5 --model model ${1:+--modes "$1"}

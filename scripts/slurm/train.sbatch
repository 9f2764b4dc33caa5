#!/usr/bin/env bash
# One network for each task of the array.
# Usage: sbatch --array=0-53 train.sbatch paper; or 0-2 and fast; or 0 and block or surface
#SBATCH --job-name=mlarm-train
#SBATCH --output=logs/train_%a.log
#SBATCH --open-mode=append
#SBATCH --time=1:00:00
#SBATCH --requeue
set -euo pipefail

if [[ $1 == block ]]; then
  name=inverse
  choice=(--net block)
elif [[ $1 == surface ]]; then
  name=filters # the last of its networks
  choice=(--net surface)
elif [[ $1 == fast ]]; then
  names=(relaxation response traction)
  name=${names[SLURM_ARRAY_TASK_ID]}
  choice=(--net fast --mode $((SLURM_ARRAY_TASK_ID + 1)))
else
  names=(smlp rmlp_{01..05} vmlp_{01..24} tmlp_{01..24})
  name=${names[SLURM_ARRAY_TASK_ID]}
  choice=(--net "${name%_*}")
  [[ $name == smlp ]] || choice+=(--mode $((10#${name#*_})))
fi
if [[ -f model/$name.pt ]] && grep -q "^  $name:" model/manifest.yaml; then
  echo "$name is trained already"
  exit
fi
exec "$MLARM_BIN/train" --threads "${SLURM_CPUS_PER_TASK:-1}" \
  --data data.h5 --model model "${choice[@]}" ${EPOCHS:+--epochs "$EPOCHS"}

#!/usr/bin/env bash
# Runs a config into run.h5. Shortly before the time limit it stops between two steps and goes back
# into the queue, to resume from its checkpoint.
# Usage: sbatch --gpus=1 --mem=8G simulate.sbatch CONFIG [OPTION of simulate]...
#SBATCH --job-name=mlarm-simulate
#SBATCH --output=logs/simulate.log
#SBATCH --open-mode=append
#SBATCH --time=4:00:00
#SBATCH --cpus-per-task=2
#SBATCH --requeue
#SBATCH --signal=B:USR1@90
set -euo pipefail

last_save() { stat --format=%y run.h5 2>/dev/null || true; }
save_before=$(last_save)
out_of_time=false
"${MLARM_GPU_BIN:-$MLARM_BIN}/simulate" --threads "${SLURM_CPUS_PER_TASK:-1}" \
  "$@" --out run.h5 --resume &
run=$!
trap 'out_of_time=true; kill -TERM "$run" 2>/dev/null || true' USR1

status=0
wait "$run" || status=$?
if $out_of_time; then # the signal ended that wait; this one has the run's own status
  status=0
  wait "$run" || status=$?
  if ((status == 0)); then
    exit
  elif [[ $(last_save) == "$save_before" ]]; then
    echo "not one step within the time limit; raise it" >&2
  else
    echo "out of time; back into the queue"
    exec scontrol requeue "$SLURM_JOB_ID"
  fi
fi
exit "$status"

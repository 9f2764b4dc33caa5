#!/usr/bin/env bash
# Submits the whole pipeline to Slurm, each stage waiting for the one before: the shards of datagen,
# their merge, pca, one task for each network, and simulate. docs/cluster.md has the settings.
# Usage: submit.sh DATAGEN_CONFIG RUN_CONFIG FOLDER [OPTION of simulate]...
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)

if (($# < 3)) || [[ ! -f $1 || ! -f $2 ]]; then
  echo "usage: $0 DATAGEN_CONFIG RUN_CONFIG FOLDER [OPTION of simulate]..." >&2
  exit 2
fi
data_config=$(realpath "$1")
run_config=$(realpath "$2")
kind=$(sed -nE "s/^(.*[{, ])?labels: *['\"]?(paper|fast).*/\L\2/Ip" "$data_config" | head -n 1)
case $kind in
  paper) networks=54 ;;
  fast) networks=3 ;;
  *) echo "$0: $1: labels must be paper or fast" >&2 && exit 2 ;;
esac
MLARM_BIN=$(realpath "${MLARM_BIN:-$here/../../build/bin}")
MLARM_GPU_BIN=$(realpath "${MLARM_GPU_BIN:-$MLARM_BIN}")
export MLARM_BIN MLARM_GPU_BIN
shards=${SHARDS:-2}
mkdir -p "$3/logs"
cd "$3"
shift 3

# submit STAGE [OPTION of sbatch]... -- [ARGUMENT]...
last=""
submit() {
  local stage=$1 options=()
  shift
  while [[ $1 != -- ]]; do
    options+=("$1")
    shift
  done
  shift
  [[ -z $last ]] || options+=("--dependency=afterok:$last" --kill-on-invalid-dep=yes)
  last=$(sbatch --parsable "${options[@]}" "$here/$stage.sbatch" "$@")
  last=${last%%;*}
  echo "$stage: job $last"
}

read -ra cpu <<<"${CPU_OPTIONS:-}"
read -ra gpu <<<"${GPU_OPTIONS---gpus=1}"
if [[ ! -f data.h5 ]]; then
  submit shards "${cpu[@]}" "--array=0-$((shards - 1))" -- "$data_config" "$shards"
  submit merge "${cpu[@]}" -- "$data_config" "$shards"
fi
[[ -f model/manifest.yaml ]] || submit pca "${cpu[@]}" -- "${MODES:-}"
submit train "${cpu[@]}" "--array=0-$((networks - 1))" -- "$kind"
submit simulate "${gpu[@]}" -- "$run_config" --set "model=$PWD/model" --device "${DEVICE:-cuda}" "$@"

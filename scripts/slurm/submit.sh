#!/usr/bin/env bash
# Submits the whole pipeline to Slurm, each stage waiting for the one before: the shards of datagen,
# their merge, pca, one task for each network, and simulate.
# Usage: submit.sh DATAGEN_CONFIG RUN_CONFIG FOLDER [OPTION of simulate]...
#
#   SHARDS         The tasks of datagen; 2 by default.
#   MODES, EPOCHS  For pca and train.
#   DEVICE         cpu, cuda or cuda:N, for simulate. By default cuda, if it was built with that.
#   CPU_OPTIONS    For sbatch, in every stage that uses no GPU. Without an option for memory, a
#                  stage asks for 2 to 8 GB.
#   GPU_OPTIONS    For sbatch, in the stage of simulate. With cuda, --gpus=1 is added unless these
#                  ask for GPUs themselves or are set to nothing. With cpu, they are left out if
#                  they mention a GPU.
#   MLARM_BIN, MLARM_GPU_BIN  The executables, in build/bin. Set the second to build-cuda/bin.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)

if (($# < 3)) || [[ ! -f $1 || ! -f $2 ]]; then
  echo "usage: $0 DATAGEN_CONFIG RUN_CONFIG FOLDER [OPTION of simulate]..." >&2
  exit 2
fi
data_config=$(realpath "$1")
run_config=$(realpath "$2")
MLARM_BIN=$(realpath -m "${MLARM_BIN:-$here/../../build/bin}")
MLARM_GPU_BIN=$(realpath -m "${MLARM_GPU_BIN:-$MLARM_BIN}")
export MLARM_BIN MLARM_GPU_BIN
shards=${SHARDS:-2}

# What would fail only at a late stage is refused now.
refuse() { echo "$0: $*" >&2 && exit 2; }
for program in "$MLARM_BIN"/{datagen,pca,train} "$MLARM_GPU_BIN/simulate"; do
  [[ -x $program ]] || refuse "$program is missing; run scripts/install.sh && scripts/build.sh"
done
[[ " ${*:4}" != *" --device"* ]] || refuse "set DEVICE instead of passing --device"
built_for=cpu
[[ $("$MLARM_GPU_BIN/simulate" --version) != *CUDA* ]] || built_for=cuda
device=${DEVICE:-$built_for}
device=${device,,}
[[ $device =~ ^(cpu|cuda(:[0-9]{1,2})?)$ ]] || refuse "DEVICE must be cpu, cuda or cuda:N"
[[ $device == cpu || $built_for == cuda ]] ||
  refuse "DEVICE is cuda, but $MLARM_GPU_BIN/simulate was built without CUDA. Set DEVICE=cpu," \
    "or run scripts/build_cuda.sh and set MLARM_GPU_BIN to build-cuda/bin"
[[ -n ${DEVICE:-} ]] || echo "simulate will use --device $device, as its build allows"

read -ra cpu <<<"${CPU_OPTIONS:-}"
read -ra last_stage <<<"${GPU_OPTIONS:-}"
if [[ $device == cpu ]]; then
  [[ " ${last_stage[*],,}" != *gpu* && " ${last_stage[*]}" != *" -G"* ]] || last_stage=()
  last_stage=("${cpu[@]}" "${last_stage[@]}")
elif [[ ${GPU_OPTIONS-unset} && ! " ${last_stage[*]}" =~ \ (--gpus|-G|--gres[=\ ][^\ ]*gpu) ]]; then
  last_stage+=(--gpus=1) # an empty GPU_OPTIONS is for clusters that do not count their GPUs
fi

mkdir -p "$3/logs"
cd "$3"
shift 3

plan=$("$MLARM_BIN/datagen" "$data_config" --plan)
"$MLARM_GPU_BIN/simulate" "$run_config" --check-model "$plan" "$@"
kind=${plan%%,*}
declare -A networks=([paper]=54 [fast]=3 [block]=1 [surface]=1)

# submit STAGE MEMORY [OPTION of sbatch]... -- [ARGUMENT]...
# Slurm's options for memory exclude each other, so MEMORY is asked for only if the user names none.
last=""
submit() {
  local stage=$1 memory=$2 options=()
  shift 2
  while [[ $1 != -- ]]; do
    options+=("$1")
    shift
  done
  shift
  [[ -z $last ]] || options+=("--dependency=afterok:$last" --kill-on-invalid-dep=yes)
  [[ " ${options[*]}" =~ \ --mem(-per-[a-z]+)?[=\ ] ||
    ${SBATCH_MEM_PER_NODE:-}${SBATCH_MEM_PER_CPU:-}${SBATCH_MEM_PER_GPU:-} ]] || options+=("--mem=$memory")
  last=$(sbatch --parsable "${options[@]}" "$here/$stage.sbatch" "$@")
  last=${last%%;*}
  echo "$stage: job $last"
}

if [[ ! -f data.h5 ]]; then
  submit shards 2G "${cpu[@]}" "--array=0-$((shards - 1))" -- "$data_config" "$shards"
  submit merge 2G "${cpu[@]}" -- "$data_config" "$shards"
fi
[[ -f model/manifest.yaml ]] || submit pca 2G "${cpu[@]}" -- "${MODES:-}"
submit train 4G "${cpu[@]}" "--array=0-$((${networks[$kind]} - 1))" -- "$kind"
model="'${PWD//\'/\'\'}/model'" # quoted as YAML, whatever the folder's name holds
submit simulate 8G "${last_stage[@]}" -- "$run_config" --set "model=$model" --device "$device" "$@"

#!/usr/bin/env bash
# Installs what is missing, PyPI's torch wheel too, and builds the given targets, or everything, into
# build-cuda/. It needs the CUDA 13 toolkit's nvcc on the PATH, but no GPU.
set -euo pipefail
cd "$(dirname "$0")/.."

if ! command -v nvcc >/dev/null; then
  echo "$0: nvcc is not on the PATH; install the CUDA 13 toolkit" >&2
  exit 2
fi
scripts/install.sh cuda
# shellcheck source=scripts/environment.sh
source scripts/environment.sh
[[ -x .venv-cuda/bin/pip ]] || "$MLARM_PYTHON" -m venv .venv-cuda
.venv-cuda/bin/pip install --quiet --no-compile torch==2.11.0
cmake --preset cuda --log-level=ERROR
cmake --build --preset cuda --parallel "$(nproc)" --target "${@:-all}"

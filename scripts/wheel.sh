#!/usr/bin/env bash
# Builds a wheel that holds every library that it needs. It runs on any Linux whose C library is as
# new as this machine's, with the same version of Python.
# Usage: wheel.sh [FOLDER]     (default: dist)
set -euo pipefail
out=$(realpath -m "${1:-dist}")
cd "$(dirname "$0")/.."

scripts/install.sh python
# shellcheck source=scripts/environment.sh
source scripts/environment.sh
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
python=${conda_prefix:-/usr}/bin/python3
"${PYTHON:-$python}" -m venv "$scratch/tools"
export PATH=$scratch/tools/bin:$PATH
pip install --quiet 'auditwheel>=6.3' patchelf
pip wheel --quiet --no-deps --config-settings=build-dir=build/wheel --wheel-dir "$scratch/plain" .
auditwheel repair --wheel-dir "$out" "$scratch"/plain/*.whl 2>&1 | tail -n 1

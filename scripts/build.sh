#!/usr/bin/env bash
# Builds the given targets, or everything, into build/.
set -euo pipefail
cd "$(dirname "$0")/.."

[[ -f build/build.ninja ]] || cmake --preset release --log-level=WARNING
cmake --build --preset release --parallel "$(nproc)" --target "${@:-all}"

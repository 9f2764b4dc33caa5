#!/usr/bin/env bash
# Builds the given targets, or everything, into build/.
set -euo pipefail
cd "$(dirname "$0")/.."

# Configuring again finds an MPI that was installed after the last time.
if [[ ! -f build/build.ninja ]] ||
  { command -v mpicc >/dev/null && grep -q '^MPI_C_COMPILER:.*NOTFOUND' build/CMakeCache.txt; }; then
  cmake --preset release --log-level=WARNING
fi
cmake --build --preset release --parallel "$(nproc)" --target "${@:-all}"

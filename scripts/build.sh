#!/usr/bin/env bash
# Builds the given targets, or everything, into build/.
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=scripts/environment.sh
source scripts/environment.sh

# A build that found its libraries in another place starts afresh. So does one whose conda
# environment has changed, since an added package may bring other versions of the libraries.
libraries=system
[[ -z $conda_prefix ]] || libraries=$(printf '%s\n' "$conda_prefix"/conda-meta/*.json | cksum)
if [[ $(cat build/libraries.txt 2>/dev/null || echo system) != "$libraries" ]]; then
  rm -rf build/CMakeCache.txt build/CMakeFiles build/build.ninja build/.ninja_log
fi
# Configuring again finds the optional libraries that were installed after the last time.
if [[ ! -f build/build.ninja ]] ||
  grep -qE '^(MPI_C_COMPILER|MLARM_ASSIMP_LIBRARY|(Torch|nanoflann|GTest|benchmark)_DIR):.*NOTFOUND' build/CMakeCache.txt; then
  cmake --preset release --log-level=WARNING
fi
echo "$libraries" >build/libraries.txt
# nproc would otherwise answer with the count in that variable.
cmake --build --preset release --parallel "$(env -u OMP_NUM_THREADS nproc)" --target "${@:-all}"

#!/usr/bin/env bash
# Installs what is missing, builds, and runs the tests. Options go to ctest.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/install.sh test
# shellcheck source=scripts/environment.sh
source scripts/environment.sh
scripts/build.sh
ctest --preset release --parallel "$(nproc)" "$@"

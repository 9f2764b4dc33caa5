#!/usr/bin/env bash
# Installs what is missing, builds, and makes the paper's figures. Options go to reproduce.py.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)

"$root/scripts/install.sh"
# shellcheck source=scripts/environment.sh
source "$root/scripts/environment.sh"
"$root/scripts/build.sh" datagen pca train simulate analyze
exec "$MLARM_PYTHON" "$root/studies/reproduce.py" "$@"

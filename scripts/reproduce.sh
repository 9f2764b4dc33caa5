#!/usr/bin/env bash
# Installs what is missing, builds, and makes the paper's figures. Options go to reproduce.py.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)

"$root/scripts/install.sh"
"$root/scripts/build.sh" datagen pca train simulate analyze
exec /usr/bin/python3 "$root/figures/reproduce.py" "$@"

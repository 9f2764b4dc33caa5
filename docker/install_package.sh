#!/usr/bin/env bash
# Installs the Python package into .venv-package, for an image. It links to the image's own
# libraries, which the executables need anyway.
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=scripts/environment.sh
source scripts/environment.sh

python3 -m venv .venv-package
.venv-package/bin/pip install --quiet --no-cache-dir --config-settings=build-dir=build-wheel .
cd .venv-package/lib/python3*/site-packages
strip hdf5plugin/plugins/*.so # these are mostly debugging symbols
find pandas scipy matplotlib -type d -name tests -prune -exec rm -r {} +
rm -r mlarm/models
ln -s /opt/mlarm/models mlarm/models

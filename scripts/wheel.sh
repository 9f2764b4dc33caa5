#!/usr/bin/env bash
# Builds a wheel that holds every library that it needs, and their licences. It runs on any Linux
# whose C library is as new as this machine's, with the same version of Python.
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
pip install --quiet 'auditwheel>=6.3' patchelf 'wheel>=0.43'
pip wheel --quiet --no-deps --config-settings=build-dir=build-wheel --wheel-dir "$scratch/plain" .
wheel unpack --dest "$scratch/plain" "$scratch"/plain/*.whl >/dev/null
module=$(echo "$scratch"/plain/*/mlarm/_core*.so)

# Debian's HDF5 links to libcurl, and through it to some 25 libraries, only to read files from the
# network. mlarm never asks for that, so a library whose every function fails takes curl's place.
hdf5=$(ldd "$module" | awk '$1 ~ /^libhdf5(_serial)?\.so/ { print $3 }')
mapfile -t calls < <(nm --dynamic --undefined-only "${hdf5:-$module}" | grep -o 'curl_.*@.*')
if ((${#calls[@]} > 0)); then
  echo "${calls[0]#*@} { global: curl_*; local: *; };" >"$scratch/versions"
  printf 'int %s(void) { return 2; /* CURLE_FAILED_INIT */ }\n' "${calls[@]%@*}" |
    "${CC:-gcc}" -xc - -shared -fPIC -s -Wl,--version-script="$scratch/versions" \
      -o "$scratch/libmlarm_offline.so"
  ln -s libmlarm_offline.so "$scratch/libcurl.so.4"
fi
offline() { LD_LIBRARY_PATH=$scratch${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH} "$@"; }
offline ldd "$module" | awk '$2 == "=>" { print $3 }' >"$scratch/linked"
offline auditwheel repair --wheel-dir "$scratch/bundled" "$scratch"/plain/*.whl &>"$scratch/log" ||
  { cat "$scratch/log" >&2 && exit 1; }

wheel unpack --dest "$scratch/bundled" "$scratch"/bundled/*.whl >/dev/null
python scripts/wheel_licences.py "$scratch"/bundled/*/ "$scratch/linked" build-wheel/compiled_in.txt
mkdir -p "$out"
wheel pack --dest-dir "$out" "$scratch"/bundled/*/

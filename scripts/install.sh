#!/usr/bin/env bash
# Installs the Debian 12 packages that are missing. Usage: install.sh [test] [lint]
set -euo pipefail

packages=(
  g++ cmake ninja-build ccache pkg-config
  libtorch-dev libeigen3-dev libopenblas-dev libfftw3-dev libhdf5-dev libcli11-dev libyaml-cpp-dev
  libfmt-dev libhwy-dev libnanoflann-dev libssl-dev libzip-dev
  libgtest-dev libgmock-dev libbenchmark-dev
  python3-matplotlib python3-h5py python3-numpy
)
for group in "$@"; do
  case $group in
    test) packages+=(python3-pytest python3-torch python3-yaml) ;;
    lint) packages+=(git clang-format clang-tidy libomp-14-dev shellcheck python3-venv) ;;
    *) echo "usage: $0 [test] [lint]" >&2 && exit 2 ;;
  esac
done

if ! command -v apt-get >/dev/null; then
  echo "This script needs apt (Debian 12). Elsewhere, install the equivalents of: ${packages[*]}" >&2
  echo "Then build with: cmake --preset release && cmake --build --preset release" >&2
  exit 1
fi

missing=()
for package in "${packages[@]}"; do
  status=$(dpkg-query --show --showformat='${db:Status-Status}' "$package" 2>/dev/null || true)
  [[ $status == installed ]] || missing+=("$package")
done
((${#missing[@]} > 0)) || exit 0

echo "Installing ${missing[*]}"
as_root=()
((EUID == 0)) || as_root=(sudo)
"${as_root[@]}" apt-get update -qq
"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
  apt-get install -y -qq --no-install-recommends "${missing[@]}"

#!/usr/bin/env bash
# Installs the Debian 12 packages that are missing: those to build and plot, and any of these groups.
# With `runtime`, only what programs that are built already need.
# Usage: install.sh [mpi] [cuda] [test] [lint] [fuzz] | runtime
set -euo pipefail

plotting=(python3-matplotlib python3-h5py python3-numpy python3-pil)
packages=(
  g++ cmake ninja-build ccache pkg-config
  libtorch-dev libeigen3-dev libopenblas-dev libfftw3-dev libhdf5-dev libcli11-dev libyaml-cpp-dev
  libfmt-dev libhwy-dev libnanoflann-dev libssl-dev libzip-dev libmatio-dev
  libgtest-dev libgmock-dev libbenchmark-dev "${plotting[@]}"
)
mpi=(libopenmpi-dev openmpi-bin)
for group in "$@"; do
  case $group in
    mpi) packages+=("${mpi[@]}") ;;
    cuda) packages+=(python3-venv ca-certificates) ;;
    test) packages+=(python3-pytest python3-torch python3-yaml python3-scipy python3-vtk9 git dpkg-dev file "${mpi[@]}") ;;
    fuzz) packages+=(clang libclang-rt-14-dev) ;;
    lint) packages+=(git clang-format clang-tidy libomp-14-dev shellcheck python3-venv) ;;
    runtime)
      packages=(
        libtorch1.13 libopenblas0 libfftw3-double3 libhdf5-103-1 libyaml-cpp0.7 libfmt9 libhwy1
        libssl3 libzip4 libmatio11 libgomp1 openmpi-bin "${plotting[@]}"
      )
      ;;
    *) echo "usage: $0 [mpi] [cuda] [test] [lint] [fuzz] | runtime" >&2 && exit 2 ;;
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

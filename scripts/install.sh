#!/usr/bin/env bash
# Installs the packages that are missing: those to build the five programs and to plot, and those
# of any groups that are named. `simulate` alone asks only for what simulate and analyze need, which
# leaves out LibTorch, and `python` for that and what pip needs to build the package. `runtime` asks
# only for what programs that are built already need; `libraries` for that without LibTorch and
# Python's packages, as for an image.
#
# The packages come from apt if it has them and you may use it, and otherwise from conda-forge, into
# .conda/. Set MLARM_INSTALLER to apt or conda to choose, or to none if you supply the libraries.
# Usage: install.sh [mpi] [cuda] [test] [lint] [fuzz] [slurm] [images]
#        install.sh simulate | python | runtime | libraries
set -euo pipefail
# shellcheck source=scripts/environment.sh
source "$(dirname "$0")/environment.sh"

plotting=(python3-matplotlib python3-h5py python3-numpy python3-pil)
debian=(
  g++ cmake ninja-build ccache pkg-config libeigen3-dev libopenblas-dev libfftw3-dev libhdf5-dev
  libcli11-dev libyaml-cpp-dev libfmt-dev libhwy-dev libssl-dev libzip-dev libmatio-dev
  libassimp-dev "${plotting[@]}"
)
groups=(simulate) # of environment.yml
if [[ $* != simulate && $* != python ]]; then
  debian+=(libtorch-dev libnanoflann-dev libgtest-dev libgmock-dev libbenchmark-dev)
  groups+=(train)
fi
mpi=(libopenmpi-dev openmpi-bin)
pip=(python3-dev python3-venv ca-certificates)
libraries=(
  libopenblas0 libfftw3-double3 libhdf5-103-1 libyaml-cpp0.7 libfmt9 libhwy1 libssl3 libzip4
  libmatio11 libassimp5 libgomp1 openmpi-bin tini python3
)
only_from_apt=""
for group in "$@"; do
  case $group in
    simulate) ;;
    python) debian+=("${pip[@]}") ;;
    mpi) debian+=("${mpi[@]}") groups+=(mpi) ;;
    cuda) debian+=(python3-venv ca-certificates) ;;
    test)
      debian+=(python3-pytest python3-torch python3-yaml python3-scipy python3-vtk9 git dpkg-dev file)
      debian+=(libhdf5-openmpi-103-1 "${mpi[@]}" "${pip[@]}") # that HDF5 has no thread safety
      groups+=(test mpi)
      ;;
    fuzz) debian+=(clang libclang-rt-14-dev) only_from_apt=$group ;;
    lint)
      debian+=(git clang-format clang-tidy libomp-14-dev libclang-rt-14-dev shellcheck python3-venv)
      only_from_apt=$group
      ;;
    slurm) debian+=(slurmctld slurmd slurm-client munge iproute2 procps) only_from_apt=$group ;;
    images) debian=(buildah debootstrap ca-certificates) only_from_apt=$group ;;
    runtime) debian=("${libraries[@]}" libtorch1.13 "${plotting[@]}") only_from_apt=$group ;;
    libraries) debian=("${libraries[@]}") only_from_apt=$group ;;
    *) echo "$0: there is no group '$group'" >&2 && sed -n '/^# Usage/,+1s/^# //p' "$0" >&2 && exit 2 ;;
  esac
done

# Succeeds if the Debian packages are there, or could be installed.
install_with_apt() {
  local package missing=() as_root=() cmake_version
  command -v apt-get >/dev/null || return 1
  for package in "${debian[@]}"; do
    [[ $(dpkg-query --show --showformat='${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
      missing+=("$package")
  done
  if ((${#missing[@]} > 0)); then
    if ((EUID != 0)); then # sudo is tried only by those who may use it, so that no one is reported
      command -v sudo >/dev/null || return 1
      [[ ${MLARM_INSTALLER:-} == apt || " $(id -Gn) " =~ \ (sudo|admin|wheel)\  ]] ||
        sudo -nl apt-get &>/dev/null || return 1
      as_root=(sudo)
    fi
    "${as_root[@]}" apt-get update -qq || return 1
  fi
  cmake_version=$(LC_ALL=C apt-cache policy cmake | awk '$1 == "Candidate:" { print $2 }')
  dpkg --compare-versions "${cmake_version:-0}" ge 3.25 || return 1
  ((${#missing[@]} > 0)) || return 0
  apt-get install --simulate "${missing[@]}" &>/dev/null || return 1
  echo "Installing ${missing[*]}"
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" || exit 1
}

# An environment that the user has activated is used if it has everything, and is never changed.
install_with_conda() {
  local tool packages record=${own_conda_prefix%/}.groups
  [[ -z $only_from_apt ]] || return 1
  if [[ -n $conda_prefix ]] && conda_has "$conda_prefix" "${groups[@]}"; then return 0; fi
  # The shell functions of these names are not passed on to a script, but these variables are.
  for tool in micromamba "${MAMBA_EXE:-}" mamba conda "${CONDA_EXE:-}" ""; do
    if command -v "$tool" >/dev/null; then break; fi
  done
  [[ -n $tool ]] || return 1
  if [[ -f $record ]]; then
    mapfile -t -O "${#groups[@]}" groups <"$record"
  elif [[ -n $(ls -A "$own_conda_prefix" 2>/dev/null) ]]; then
    echo "$0: $own_conda_prefix lacks packages, and is not this script's to replace" >&2 && exit 1
  fi
  # It is made anew with all of its groups. To add to it, the solver would hold on to the versions
  # that are there, and can then search for hours.
  mkdir -p "$(dirname "$own_conda_prefix")"
  printf '%s\n' "${groups[@]}" | sort -u >"$record"
  rm -rf "$own_conda_prefix"
  mapfile -t packages < <(conda_packages "${groups[@]}")
  echo "Installing from conda-forge into $own_conda_prefix: ${packages[*]}"
  "$tool" create --yes --quiet --prefix "$own_conda_prefix" \
    --override-channels --channel conda-forge "${packages[@]}" || exit 1
}

case ${MLARM_INSTALLER:-} in
  none) exit 0 ;;
  apt) install_with_apt && exit 0 ;;
  conda) install_with_conda && exit 0 ;;
  "")
    if [[ -z $conda_prefix || -n $only_from_apt ]] && install_with_apt; then exit 0; fi
    install_with_conda && exit 0
    ;;
  *) echo "$0: MLARM_INSTALLER must be apt, conda or none" >&2 && exit 2 ;;
esac

if [[ -n $only_from_apt ]]; then
  echo "$0: the group '$only_from_apt' needs apt on Debian 12, and these packages: ${debian[*]}" >&2
  exit 1
fi
cat >&2 <<END
$0: cannot install what is missing: apt is absent, too old or not yours to use, and
there is no conda, mamba or micromamba. Do one of these, and run the same command again.
 - Install micromamba or Miniforge, which need no root. On a cluster, try 'module avail conda'.
 - Ask for these Debian packages: ${debian[*]}
 - Supply their equivalents yourself, and set MLARM_INSTALLER=none.
END
exit 1

# shellcheck shell=bash
# The other scripts source this file. If mlarm's libraries come from conda, it puts that
# environment's tools first. It sets MLARM_PYTHON, and `conda_prefix`, which is empty without conda.

checkout=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
own_conda_prefix=${MLARM_CONDA_PREFIX:-$checkout/.conda}

# conda_packages GROUP...: the entries of environment.yml in these groups, one to a line.
conda_packages() {
  awk -v wanted=" $* " '
    $2 == "group:" { taken = index(wanted, " " $3 " ") }
    taken && $1 == "-" { print $2 }' "$checkout/environment.yml"
}

# conda_has PREFIX GROUP...: whether that environment holds every package of these groups.
conda_has() {
  local package
  while read -r package; do
    compgen -G "$1/conda-meta/${package%%[=<>]*}-[0-9]*.json" >/dev/null || return 1
  done < <(conda_packages "${@:2}")
}

conda_prefix=""
if [[ ${MLARM_INSTALLER:-conda} == conda ]]; then
  for candidate in "$own_conda_prefix" "${CONDA_PREFIX:-}"; do
    if [[ -z $conda_prefix && -d $candidate/conda-meta ]] && conda_has "$candidate" simulate; then
      conda_prefix=$candidate
    fi
  done
fi

if [[ -n $conda_prefix ]]; then
  export PATH=$conda_prefix/bin:$PATH CMAKE_PREFIX_PATH=$conda_prefix
  export CC=$conda_prefix/bin/gcc CXX=$conda_prefix/bin/g++
  export MLARM_PYTHON=${MLARM_PYTHON:-$conda_prefix/bin/python3}
elif [[ -x /usr/bin/python3 && ${MLARM_INSTALLER:-} != none ]]; then
  export MLARM_PYTHON=${MLARM_PYTHON:-/usr/bin/python3}
else
  export MLARM_PYTHON=${MLARM_PYTHON:-python3}
fi
# CMake's own choice. pip would call the same compiler by another name, which ccache takes for another.
[[ -n ${CXX:-} ]] || ! command -v c++ >/dev/null || export CXX=c++

#!/usr/bin/env bash
# Installs what is missing, builds, simulates and plots.
# Usage: run.sh [CONFIG] [OPTION of simulate]...
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)

config=$root/configs/examples/couette.yaml
if (($# > 0)) && [[ $1 != -* ]]; then
  config=$1
  shift
fi
if [[ ! -f $config ]]; then
  echo "$0: $config: no such file" >&2
  exit 2
fi

"$root/scripts/install.sh" simulate
"$root/scripts/build.sh" simulate analyze

# Earlier results stay: a new run takes the next free name, unless it is to replace or extend one.
stem=out/$(basename "${config%.*}")
name=$stem
if [[ " $* " != *" --overwrite "* && " $* " != *" --resume "* ]]; then
  for ((number = 2; ; number++)); do
    [[ -e $name.h5 || -e $name.png ]] || break
    name=$stem-$number
  done
fi

"$root/build/bin/simulate" "$config" --out "$name.h5" "$@"
"$root/build/bin/analyze" snapshot "$name.h5" --out "$name.png" --overwrite

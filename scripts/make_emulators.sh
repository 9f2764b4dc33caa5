#!/usr/bin/env bash
# Makes the shipped emulators anew, with the `mlarm` command of the Python package. Their runs are
# kept in FOLDER, so the same command goes on after a kill.
# Usage: make_emulators.sh [FOLDER]     (default: work/emulators)
set -euo pipefail
folder=$(realpath -m "${1:-work/emulators}")
cd "$(dirname "$0")/.."

emulate() { # NAME OPTION...
  mlarm emulate "configs/emulators/$1.yaml" --function "configs/emulators/measures.py:$1" \
    --folder "$folder/$1" --out "$folder/$1.emulator" --batch 4 --overwrite --strict "${@:2}"
  install -D -m 644 "$folder/$1.emulator" "models/emulators/$1.emulator"
}

modulus=red_cells.0.shear_modulus
viscosity=red_cells.0.membrane_viscosity
emulate tweezers --vary $modulus=2,30 --vary red_cells.0.pull.force=0,200
emulate relaxation --vary $modulus=3,8 --vary $viscosity=0.1,1
# A more viscous membrane buckles as it goes round, and its motion is then irregular.
emulate tank_treading --vary $modulus=3,8 --vary $viscosity=0.1,0.45 --vary flow.rate=60,260
emulate ektacytometry --vary $modulus=3,12 --vary $viscosity=0.02,0.15 --vary flow.stress=2,30

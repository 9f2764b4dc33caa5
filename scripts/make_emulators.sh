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
# In a thinner fluid, a viscous membrane buckles as it goes round, and its motion is then irregular.
emulate tank_treading --vary $modulus=3,6.5 --vary $viscosity=0.2,0.65 \
  --vary fluid.viscosity=0.05,0.11 --vary flow.stress=1.3,4 --tolerance 0.03
emulate ektacytometry --vary $modulus=3,10 --vary $viscosity=0.02,0.15 --vary flow.stress=2,30

#!/usr/bin/env bash
# Writes the fixtures in version2/ from the configs there, with the executables and the Python
# package of commit 9a0dbb5. Never write them again with a later build: the tests would then prove
# nothing. Usage: make_version2.sh CHECKOUT_OF_THE_RELEASE PYTHON_THAT_HAS_ITS_PACKAGE
set -euo pipefail
release=$(realpath "$1")
python=$(realpath --no-symlinks "$2")
export PATH=$release/build/bin:$PATH
cd "$(dirname "$0")/version2"

# NAME.h5 is an unfinished run, NAME.csv the release's measurements of it, and NAME.whole.csv those
# of the same run without a break.
for run in cell:0.05 mixed:0.004 bulk:0.002 device:0.004; do
  name=${run%:*}
  simulate "$name.yaml" --out whole.h5
  analyze vesicles whole.h5 --out "$name.whole.csv"
  rm whole.h5
  simulate "$name.yaml" --out "$name.h5" --set "time.end=${run#*:}"
  analyze vesicles "$name.h5" --out "$name.csv"
done
for table in rigid_bodies drops tracers; do analyze $table mixed.h5 --out mixed.$table.csv; done
analyze passages device.h5 --out device.passages.csv
analyze viscosity bulk.h5 --out bulk.viscosity.csv

"$python" sweep.py >sweep.csv

datagen data.yaml --out data.h5
train --net block --epochs 20 --data data.h5 --model trained
cp trained/manifest.yaml trained.yaml
cp -r "$release/models/block" model
rm -rf trained model/*.lock

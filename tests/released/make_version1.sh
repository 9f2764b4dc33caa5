#!/usr/bin/env bash
# Writes the fixtures of format version 1 from the configs in FOLDER, with the executables of commit
# b52b705. Never write them again with a later build: the tests would then prove nothing.
# Usage: make_version1.sh CHECKOUT_OF_THE_RELEASE FOLDER
set -euo pipefail
release=$(realpath "$1")
export PATH=$release/build/bin:$PATH
cd "$2"

# NAME.h5 is an unfinished run, NAME.csv the release's measurements of it, and NAME.whole.csv those
# of the same run without a break.
for name in fast implicit paper traced; do
  simulate $name.yaml --out whole.h5
  analyze vesicles whole.h5 --out $name.whole.csv
  rm whole.h5
done
simulate fast.yaml --out fast.h5 --set time.end=0.01
simulate paper.yaml --out paper.h5 --set time.end=0.002
simulate traced.yaml --out traced.h5 --set time.end=1e-4

# stop_when FILE SIGNAL COMMAND...: stops the command soon after it has written that file.
stop_when() {
  "${@:3}" &
  until [[ -e $1 ]]; do sleep 0.01; done
  sleep 0.05
  kill "-$2" $!
  wait $! || true
}
stop_when implicit.h5 TERM simulate implicit.yaml --out implicit.h5 # between two frames
for name in fast implicit paper traced; do analyze vesicles $name.h5 --out $name.csv; done

datagen data.yaml --out data.h5
train=(train --net fast --mode 3 --epochs 300 --data data.h5)
"${train[@]}" --model whole
cp whole/manifest.yaml unfinished.whole.yaml
stop_when unfinished/traction.checkpoint KILL "${train[@]}" --model unfinished
cp -r "$release/models/fast" model
rm -rf whole unfinished/*.lock model/*.lock model/replaces.txt

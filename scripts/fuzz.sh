#!/usr/bin/env bash
# Fuzzes the readers of configs and curves with libFuzzer. What it finds goes to build/fuzz; once
# that is mended, move the file to tests/fuzz/inputs, where the tests run it.
# Usage: fuzz.sh [SECONDS] [OPTION of libFuzzer]...
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/install.sh fuzz
scripts/build.sh mlarm_config mlarm_import mlarm_runfile mlarm_storage mlarm_problem mlarm_membrane \
  mlarm_stokes mlarm_geometry mlarm_support
mkdir -p build/fuzz/corpus
readers=(
  libs/{config,import}/*.cpp libs/storage/{section,yaml_limits,yaml_tree}.cpp libs/support/text.cpp
  libs/geometry/tracing.cpp
)
printf '#include "%s"\n' "${readers[@]}" >build/fuzz/readers.cpp
echo '#include "tests/fuzz/readers_fuzz.cpp"' >>build/fuzz/readers.cpp
read -ra headers <<<"$(pkg-config --cflags eigen3)"
read -ra libraries <<<"$(pkg-config --libs fftw3 fmt hdf5 libcrypto libhwy matio openblas yaml-cpp)"
ccache clang++ -std=c++20 -O1 -gline-tables-only -w -I. -Ilibs "${headers[@]}" -D_GLIBCXX_ASSERTIONS \
  -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all \
  -c build/fuzz/readers.cpp -o build/fuzz/readers.o
# The instrumented readers come first, and so take the place of the library's.
clang++ -fsanitize=fuzzer,address,undefined -Wl,--allow-multiple-definition build/fuzz/readers.o \
  build/libs/{config,import,runfile,problem,vesicle,stokes,storage,geometry,marching,support}/*.a "${libraries[@]}" -l:libgomp.so.1 \
  -o build/fuzz/readers
build/fuzz/readers -max_total_time="${1:-600}" -max_len=2048 -timeout=20 -close_fd_mask=2 \
  -artifact_prefix=build/fuzz/ "${@:2}" build/fuzz/corpus tests/fuzz/inputs

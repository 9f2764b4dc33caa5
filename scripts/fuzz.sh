#!/usr/bin/env bash
# Fuzzes the readers of configs and curves with libFuzzer. What it finds goes to build/fuzz; once
# that is mended, move the file to tests/fuzz/inputs, where the tests run it.
# Usage: fuzz.sh [SECONDS] [OPTION of libFuzzer]...
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/install.sh fuzz
scripts/build.sh mlarm_io
mkdir -p build/fuzz/corpus
readers=(
  channel_config curve_breaks curve_file fill_config flow_config material_config npy_curves outlines
  point_lists run_config section table_curves text text_curves text_header text_lines text_numbers
  text_table ves2d_curves vesicle_config wall_config yaml_limits yaml_tree
)
printf '#include "io/%s.cpp"\n' "${readers[@]}" >build/fuzz/readers.cpp
echo '#include "tests/fuzz/readers_fuzz.cpp"' >>build/fuzz/readers.cpp
read -ra headers <<<"$(pkg-config --cflags eigen3)"
read -ra libraries <<<"$(pkg-config --libs fftw3 fmt hdf5 libcrypto libhwy matio openblas yaml-cpp)"
ccache clang++ -std=c++20 -O1 -gline-tables-only -w -I. -Ilibs "${headers[@]}" -D_GLIBCXX_ASSERTIONS \
  -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all \
  -c build/fuzz/readers.cpp -o build/fuzz/readers.o
# The instrumented readers come first, and so take the place of the library's.
clang++ -fsanitize=fuzzer,address,undefined -Wl,--allow-multiple-definition build/fuzz/readers.o \
  build/libs/{io,vesicle,stokes,geometry,support}/*.a "${libraries[@]}" -l:libgomp.so.1 \
  -o build/fuzz/readers
build/fuzz/readers -max_total_time="${1:-600}" -max_len=2048 -timeout=20 -close_fd_mask=2 \
  -artifact_prefix=build/fuzz/ "${@:2}" build/fuzz/corpus tests/fuzz/inputs

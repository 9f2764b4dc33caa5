#!/usr/bin/env bash
# Copies the libraries that only `train` loads, and their licences, into the tree of an image.
# Debian's package of LibTorch would bring 300 MB more, such as graphics drivers and maps.
# Usage: gather_libtorch.sh ROOT
set -euo pipefail
cd "$(dirname "$0")/../build/bin"

loaded_by() { ldd "$@" | awk '$2 == "=>" && $1 !~ /^lib(blas|lapack)\./ { print $3 }' | sort -u; }
comm -23 <(loaded_by train) <(loaded_by datagen simulate) | while read -r library; do
  install -D -m 644 "$library" "$1/opt/mlarm/lib/${library##*/}"
  file=$(realpath "$library")
  owner=$(dpkg-query --search "$file" 2>/dev/null || dpkg-query --search "${file#/usr}")
  install -D -m 644 "/usr/share/doc/${owner%%:*}/copyright" "$1/opt/mlarm/lib/${owner%%:*}.copyright"
done
install -D -m 644 <(echo /opt/mlarm/lib) "$1/etc/ld.so.conf.d/zz_mlarm.conf"

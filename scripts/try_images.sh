#!/usr/bin/env bash
# Builds the images with buildah, and tries them. It needs root and Debian 12, but neither Docker nor
# a registry of images: the base is made here from Debian's packages.
#   cpu    the figures, and the pipeline from datagen to simulate, as the image's own user
#   wheel  the wheel of scripts/wheel.sh, in a root that has Python and no compiler
#   cuda   the pipeline on the CPU, and the refusal of --device cuda; it borrows /usr/local/cuda-13.0
# Usage: try_images.sh [cpu] [wheel] [cuda]     (default: cpu wheel)
# The results go to out/images, and the images to build-images, which can be removed afterwards.
set -euo pipefail
cd "$(dirname "$0")/.."
((EUID == 0)) || { echo "$0: needs root" >&2 && exit 2; }
(($# > 0)) || set -- cpu wheel
for trial; do
  [[ $trial =~ ^(cpu|wheel|cuda)$ ]] || { echo "usage: $0 [cpu] [wheel] [cuda]" >&2 && exit 2; }
done

scripts/install.sh images
store=$PWD/build-images
export BUILDAH_ISOLATION=${BUILDAH_ISOLATION:-chroot}
buildah() { command buildah --root "$store/storage" --runroot "$store/run" "$@"; }
mkdir -p "$store/ccache"
trap 'buildah rm --all >/dev/null; buildah rmi --prune >/dev/null' EXIT

# commit_as NAME FOLDER PLACE: makes an image that holds just this folder.
commit_as() {
  local container
  container=$(buildah from scratch)
  buildah copy --quiet "$container" "$2" "$3"
  buildah config --env PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin "$container"
  buildah commit --quiet --rm "$container" "$1" >/dev/null
}

base=$(awk '$1 == "FROM" { print $2; exit }' docker/cpu.Dockerfile)
if ! buildah inspect --type image "$base" &>/dev/null; then
  root=$store/base
  rm -rf "$root"
  debootstrap --variant=minbase bookworm "$root" >"$store/debootstrap.log"
  # Like Debian's slim image, it keeps no documents but the licences, and no downloads.
  printf '%s\n' path-exclude=/usr/share/{doc,info,locale,man}/'*' 'path-include=/usr/share/doc/*/copyright' \
    >"$root/etc/dpkg/dpkg.cfg.d/slim"
  find "$root"/usr/share/{doc,info,locale,man} "$root"/var/{cache/apt,lib/apt/lists} -type f ! -name copyright -delete
  commit_as "$base" "$root" /
  rm -rf "$root"
fi
# pip may need the host's certificates. They are lent for a step, and do not stay in an image.
certificates=(--volume /etc/ssl/certs/ca-certificates.crt:/run/host.crt:ro)
printf '[global]\ncert = /run/host.crt\n' >"$store/pip.conf"
certificates+=(--volume "$store/pip.conf:/etc/pip.conf:ro")

# build NAME: builds that Dockerfile, and sets `container` and `out` for `inside`.
build() {
  buildah bud --pull-never "${certificates[@]}" --volume "$store/ccache:/root/.cache/ccache" \
    --file "docker/$1.Dockerfile" --tag "mlarm-$1" . >"$store/$1.log" 2>&1 ||
    { tail -n 30 "$store/$1.log" >&2 && exit 1; }
  container=$(buildah from --pull-never "mlarm-$1")
  out=$PWD/out/images/$1
  rm -rf "$out"
  install -d -o 1000 -g 1000 "$out"
  read -ra entrypoint < <(buildah inspect --type image \
    --format '{{range .OCIv1.Config.Entrypoint}}{{.}} {{end}}' "mlarm-$1" && echo)
}
inside() { buildah run --env TINI_SUBREAPER=1 --volume "$out:/out" "$container" -- "${entrypoint[@]}" "$@"; }

try_pipeline() {
  [[ $(inside id -un) == mlarm ]]
  inside bash -exc '
    datagen /opt/mlarm/configs/datagen/smoke.yaml --set labels=block --out alone.h5
    mpirun --oversubscribe -n 2 datagen /opt/mlarm/configs/datagen/smoke.yaml --set labels=block
    cmp alone.h5 work/data.h5
    pca
    train --net all --epochs 5
    simulate /opt/mlarm/configs/examples/couette.yaml --set model=work/model --strict
    analyze snapshot run.h5
    mlarm sweep /opt/mlarm/configs/reference/shear.yaml --vary flow.rate=100,200 --measure angle
    mlarm convert /opt/mlarm/configs/examples/fork.svg --out fork.csv'
  test -s "$out/run.png"
}

try_cpu() {
  build cpu
  inside --quick
  echo "figures: $(find "$out" -name '*.png' | wc -l)"
  try_pipeline
}

try_cuda() {
  local status=0
  commit_as "$(awk '/AS toolkit/ { print $2 }' docker/cuda.Dockerfile)" /usr/local/cuda-13.0 /usr/local/cuda-13.0
  build cuda
  inside simulate --version | grep 'with CUDA'
  try_pipeline
  # No GPU is passed to the container.
  inside simulate /opt/mlarm/configs/couette.yaml --out gpu.h5 --device cuda:1 || status=$?
  ((status == 2))
}

try_wheel() {
  out=$PWD/out/images/wheel
  rm -rf "$out"
  PYTHON=/usr/bin/python3 scripts/wheel.sh "$out"
  # shellcheck disable=SC2016  # these are the fences of Markdown
  sed -n '/^```python/,/^```/{/^```/!p}' README.md >"$out/readme.py"
  cp --parents configs/examples/*.csv "$out"
  container=$(buildah from --pull-never "$base")
  buildah run "${certificates[@]}" --volume "$out:/out" --volume "$PWD/tests/released/api2:/released:ro" \
    --workingdir /out "$container" -- bash -exc '
      apt-get update -qq
      apt-get install -qq --no-install-recommends python3-venv >/dev/null 2>&1
      if command -v cc gcc g++ clang; then exit 1; fi
      python3 -m venv /venv
      /venv/bin/pip install --quiet --only-binary :all: mlarm-*.whl
      /venv/bin/python readme.py
      /venv/bin/python /released/script.py'
  test -s "$out/blood.png"
}

for trial; do "try_$trial"; done
buildah images
echo "images: $* passed; the results are in out/images"

# All that mlarm needs, from conda-forge:
#
#     conda env create -f environment.yml && conda activate mlarm
#
# scripts/install.sh reads this list too, and takes only the groups that it is asked for.
name: mlarm
channels:
  - conda-forge
  - nodefaults
dependencies:
  # group: simulate
  - c-compiler
  - cxx-compiler
  - cmake>=3.25
  - ninja
  - ccache
  - pkg-config
  - cli11
  - eigen
  - fftw
  - fmt
  - hdf5
  - libhwy
  - libmatio
  - assimp
  - libzip
  - openblas
  - openssl
  - yaml-cpp
  - python>=3.11
  - h5py
  - matplotlib-base
  - numpy
  - pillow
  # group: train
  - nanoflann
  - pytorch=*=cpu_generic*
  # group: mpi
  - openmpi
  # group: test
  - benchmark
  - git
  - gmock
  - gtest
  - pytest
  - pyyaml
  - scipy
  - vtk-base

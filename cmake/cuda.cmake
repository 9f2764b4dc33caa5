# The CUDA language, and the place of a CUDA LibTorch. docs/cluster.md has the commands.
set(MLARM_TORCH_PYTHON "" CACHE FILEPATH "A Python whose torch package supplies LibTorch")

# Machine code for Turing, Ampere and Hopper; newer GPUs compile Hopper's PTX when they first run.
set(MLARM_CUDA_ARCHITECTURES "75-real;80-real;90" CACHE STRING "GPUs to build the kernels for")
set(CMAKE_CUDA_ARCHITECTURES ${MLARM_CUDA_ARCHITECTURES})
enable_language(CUDA)

# Torch's CMake files want a list of their own, though nothing of Torch's is compiled here.
set(TORCH_CUDA_ARCH_LIST 8.0)

if(MLARM_TORCH_PYTHON)
  execute_process(
    COMMAND ${MLARM_TORCH_PYTHON} -c
            "from importlib.util import find_spec; print(find_spec('torch').submodule_search_locations[0])"
    OUTPUT_VARIABLE torch_folder OUTPUT_STRIP_TRAILING_WHITESPACE
    RESULT_VARIABLE failure ERROR_QUIET)
  if(failure)
    message(FATAL_ERROR "${MLARM_TORCH_PYTHON} has no torch package; see docs/cluster.md")
  endif()
  list(PREPEND CMAKE_PREFIX_PATH ${torch_folder})  # ahead of Debian's LibTorch
endif()

#pragma once

#include "inference/networks/network_runner.hpp"
#include "inference/networks/torchscript_reader.hpp"
#include "stokes/cuda_sum.hpp"

namespace mlarm {

/// Runs the module itself, through LibTorch.
NetworkRunner torch_runner(const std::string& bytes, bool cuda);

}  // namespace mlarm

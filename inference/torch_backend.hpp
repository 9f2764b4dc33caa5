#pragma once

#include <optional>

#include "inference/network_runner.hpp"

namespace mlarm {

/// The layers of a TorchScript module that `train` wrote, or nothing if it is something else.
std::optional<Network> read_torchscript(const std::string& bytes, Activation activation);

/// Runs the module itself, through LibTorch.
NetworkRunner torch_runner(const std::string& bytes, bool cuda);

/// Throws InputError, with the reason, unless LibTorch can use a GPU.
void require_cuda();

}  // namespace mlarm

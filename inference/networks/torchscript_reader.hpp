#pragma once

#include <optional>
#include <string>

#include "model/network.hpp"

namespace mlarm {

/// The layers of a TorchScript module that `train` wrote, or nothing if it is something else.
/// It needs no LibTorch, which takes longer to load than a lone vesicle takes to simulate.
std::optional<Network> read_torchscript(const std::string& bytes, Activation activation);

}  // namespace mlarm

#pragma once

#include <optional>
#include <string>

#include "model/network.hpp"

// A `.pt` file is a ZIP archive, and `archive/data/0`, `1`, … are raw little-endian floats: weight
// [outputs, inputs] and bias of each layer in turn. Then come `expand` (from the last layer to the
// label; in `response` and the R-MLPs) and `skip` (from the input, added to the output; in all but
// the V- and T-MLPs).

namespace mlarm {

/// The layers of a TorchScript module that `train` wrote, or nothing if it is something else.
/// It needs no LibTorch, which takes longer to load than a lone vesicle takes to simulate.
std::optional<Network> read_torchscript(const std::string& bytes, Activation activation);

}  // namespace mlarm

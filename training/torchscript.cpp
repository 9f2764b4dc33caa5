#include <ATen/Parallel.h>
#include <fmt/format.h>
#include <torch/csrc/jit/api/module.h>

#include <mutex>
#include <sstream>

#include "support/error.hpp"
#include "training/fitting.hpp"
#include "training/torch_tools.hpp"

namespace mlarm {

void prepare_torch(int threads, bool cuda) {
  const at::Device device = torch_device(cuda);
  at::set_num_threads(threads);
  if (!cuda) return;
  // LibTorch loads its CUDA linear algebra at the first call, and fails if two threads make that
  // call at once (https://github.com/pytorch/pytorch/issues/90613).
  static std::once_flag loaded;
  std::call_once(loaded, [&] { at::linalg_eigh(at::eye(2, at::kDouble).to(device)); });
}

std::string to_torchscript(const Network& network) {
  torch::jit::Module module("Perceptron");
  const auto linear = [&](const std::string& name, const Linear& layer, const std::string& input) {
    module.register_parameter(name + "_weight", to_tensor(layer.weight), false);
    module.register_parameter(name + "_bias", to_tensor(layer.bias).view({-1}), false);
    return fmt::format("torch.linear({1}, self.{0}_weight, self.{0}_bias)", name, input);
  };
  const std::string activated = network.activation == Activation::silu
                                    ? "torch.silu(y)"
                                    : fmt::format("torch.leaky_relu(y, {})", leaky_slope);
  std::string source = "def forward(self, x: Tensor) -> Tensor:\n";
  for (std::size_t j = 0; j < network.layers.size(); ++j) {
    source += fmt::format("    y = {}\n", linear(fmt::format("layer{}", j), network.layers[j],
                                                 j == 0 ? "x" : activated));
  }
  if (network.expand) source += fmt::format("    y = {}\n", linear("expand", *network.expand, "y"));
  if (network.skip) source += fmt::format("    y = y + {}\n", linear("skip", *network.skip, "x"));
  module.define(source + "    return y\n");
  std::ostringstream bytes;
  module.save(bytes);
  return bytes.str();
}

}  // namespace mlarm

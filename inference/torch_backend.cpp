#include "inference/torch_backend.hpp"

#include <ATen/Context.h>
#include <ATen/ops/empty.h>
#include <torch/csrc/jit/serialization/import.h>

#include <sstream>

#include "support/error.hpp"

namespace mlarm {
namespace {

torch::jit::Module load_module(const std::string& bytes, at::Device device) {
  std::istringstream stream(bytes);
  return torch::jit::load(stream, device);
}

Rows as_rows(const at::Tensor& tensor) {
  const at::Tensor plain = tensor.detach().to(at::kCPU).reshape({-1, tensor.size(-1)}).contiguous();
  return Rows::Map(plain.data_ptr<float>(), plain.size(0), plain.size(1));
}

std::optional<Linear> linear_of(const torch::jit::Module& module, const std::string& name,
                                Index inputs) {
  if (!module.hasattr(name + "_weight")) return {};
  const Rows weight = as_rows(module.attr(name + "_weight").toTensor());
  const Rows bias = as_rows(module.attr(name + "_bias").toTensor());
  TORCH_CHECK(bias.rows() == 1 && bias.cols() == weight.rows() &&
              (inputs == 0 || weight.cols() == inputs));
  return Linear{weight, bias};
}

}  // namespace

std::optional<Network> read_torchscript(const std::string& bytes, Activation activation) {
  try {
    const torch::jit::Module module = load_module(bytes, at::kCPU);
    Network network;
    network.activation = activation;
    Index width = 0;
    while (auto layer = linear_of(module, fmt::format("layer{}", network.layers.size()), width)) {
      width = layer->weight.rows();
      network.layers.push_back(*layer);
    }
    if (network.layers.empty()) return {};
    network.skip = linear_of(module, "skip", network.input_size());
    network.expand = linear_of(module, "expand", width);
    if (network.skip && network.skip->weight.rows() != network.output_size()) return {};
    return network;
  } catch (const c10::Error&) {
    return {};
  }
}

NetworkRunner torch_runner(const std::string& bytes, bool cuda) {
  const at::Device device = cuda ? at::kCUDA : at::kCPU;
  return [module = load_module(bytes, device), device](const Rows& inputs) {
    const c10::InferenceMode no_gradients;
    at::Tensor tensor = at::empty({inputs.rows(), inputs.cols()}, at::kFloat);
    std::copy_n(inputs.data(), inputs.size(), tensor.data_ptr<float>());
    return as_rows(module.get_method("forward")({tensor.to(device)}).toTensor());
  };
}

void require_cuda() {
  if (!at::hasCUDA()) {
    throw InputError("--device cuda: this LibTorch has no CUDA support, or there is no usable GPU");
  }
}

}  // namespace mlarm

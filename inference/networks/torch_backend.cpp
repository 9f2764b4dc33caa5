#include "inference/networks/torch_backend.hpp"

#include <torch/csrc/jit/serialization/import.h>

#include <sstream>

#include "model/tensors.hpp"

namespace mlarm {

NetworkRunner torch_runner(const std::string& bytes, bool cuda) {
  const at::Device device = torch_device(cuda);
  std::istringstream stream(bytes);
  return [module = torch::jit::load(stream, device), device](const Rows& inputs) {
    const c10::InferenceMode no_gradients;
    return to_rows(module.get_method("forward")({to_tensor(inputs, device)}).toTensor());
  };
}

}  // namespace mlarm

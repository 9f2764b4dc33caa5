#pragma once

#include <ATen/Context.h>
#include <ATen/ops/empty.h>

#include "model/data_set.hpp"
#include "support/error.hpp"
#include "support/gpu_choice.hpp"

// For the two places that use LibTorch: training, and the Torch back end of inference.

namespace mlarm {

/// Throws InputError, with the reason, if `cuda` is asked for and LibTorch cannot use a GPU.
inline at::Device torch_device(bool cuda) {
  if (!cuda) return at::kCPU;
  if (!at::hasCUDA()) {
    throw InputError("{}: this LibTorch has no CUDA support, or there is no usable GPU",
                     device_option());
  }
  if (std::size_t(chosen_gpu) >= at::getNumGPUs())
    throw InputError("{}: there are {} GPUs, counted from 0", device_option(), at::getNumGPUs());
  return {at::kCUDA, at::DeviceIndex(chosen_gpu)};
}

inline at::Tensor to_tensor(const Rows& rows, at::Device device = at::kCPU) {
  at::Tensor tensor = at::empty({rows.rows(), rows.cols()}, at::kFloat);
  std::copy_n(rows.data(), rows.size(), tensor.data_ptr<float>());
  return tensor.to(device);
}

inline Rows to_rows(const at::Tensor& tensor) {
  const at::Tensor plain = tensor.detach().to(at::kCPU).reshape({-1, tensor.size(-1)}).contiguous();
  return Rows::Map(plain.data_ptr<float>(), plain.size(0), plain.size(1));
}

}  // namespace mlarm

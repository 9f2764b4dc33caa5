#pragma once

#include <ATen/ATen.h>
#include <c10/core/GradMode.h>
#include <torch/csrc/autograd/autograd.h>

#include <numeric>

#include "model/network.hpp"
#include "model/tensors.hpp"
#include "support/random.hpp"

namespace mlarm {

/// A trainable tensor of uniform values in ±`bound`. Drawn from our own generator, so that networks
/// trained side by side do not disturb each other's sequence.
inline at::Tensor random_parameter(at::IntArrayRef sizes, double bound, Random& random,
                                   at::Device device) {
  at::Tensor tensor = at::empty(sizes, at::kFloat);
  std::generate_n(tensor.data_ptr<float>(), tensor.numel(),
                  [&] { return float(random.uniform(-bound, bound)); });
  return tensor.to(device).requires_grad_();
}

/// The sample indices of one epoch, shuffled, in whole minibatches.
inline std::vector<at::Tensor> minibatches(Index samples, Index size, Random& random,
                                           at::Device device) {
  std::vector<std::int64_t> order(samples);
  std::iota(order.begin(), order.end(), 0);
  random.shuffle(order);
  size = std::min(size, samples);
  return at::tensor(order).narrow(0, 0, samples / size * size).to(device).split(size);
}

}  // namespace mlarm

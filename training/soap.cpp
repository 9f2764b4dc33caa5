#include "training/soap.hpp"

#include <c10/core/GradMode.h>

#include <cmath>

namespace mlarm {
namespace {

/// Sorted by eigenvalue, so that a slot of the second moment keeps its meaning as the basis turns.
at::Tensor eigenbasis(const at::Tensor& covariance) {
  return std::get<1>(at::linalg_eigh(covariance.to(at::kDouble))).to(at::kFloat).contiguous();
}

}  // namespace

Soap::Soap(at::Tensor parameter)
    : parameter_(std::move(parameter)),
      momentum_(at::zeros_like(parameter_.detach())),
      power_(at::zeros_like(momentum_)),
      row_covariance_(momentum_.bmm(momentum_.mT())),
      column_covariance_(momentum_.mT().bmm(momentum_)),
      row_basis_(at::zeros_like(row_covariance_)),
      column_basis_(at::zeros_like(column_covariance_)) {}

void Soap::step(const at::Tensor& gradient, double rate) {
  constexpr double momentum_memory = 0.95;
  constexpr double power_memory = 0.99;
  constexpr std::int64_t steps_per_basis = 40;
  const c10::AutoGradMode no_gradients(false);
  row_covariance_.baddbmm_(gradient, gradient.mT(), power_memory);
  column_covariance_.baddbmm_(gradient.mT(), gradient, power_memory);
  if (steps_++ % steps_per_basis == 0) {
    row_basis_ = eigenbasis(row_covariance_);
    column_basis_ = eigenbasis(column_covariance_);
  }
  const auto rotated = [&](const at::Tensor& matrix) {
    return row_basis_.mT().bmm(matrix).bmm(column_basis_);
  };
  momentum_.lerp_(gradient, 1 - momentum_memory);
  power_.lerp_(rotated(gradient).square_(), 1 - power_memory);
  const double unbias =
      std::sqrt(1 - std::pow(power_memory, steps_)) / (1 - std::pow(momentum_memory, steps_));
  // Just after the basis turns, the second moment may lag; the clamp bounds the step meanwhile.
  const at::Tensor direction =
      rotated(momentum_).mul_(unbias).div_(power_.sqrt().add_(1e-12)).clamp_(-1, 1);
  parameter_.add_(row_basis_.bmm(direction).bmm(column_basis_.mT()), -rate);
}

std::vector<at::Tensor> state_of(const std::vector<Soap>& optimisers) {
  std::vector<at::Tensor> tensors;
  for (const Soap& each : optimisers) std::ranges::copy(each.state(), std::back_inserter(tensors));
  return tensors;
}

}  // namespace mlarm

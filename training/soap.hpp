#pragma once

#include <ATen/ATen.h>

namespace mlarm {

/// The SOAP optimiser (Vyas et al. 2024) for one stack of matrices, [stack, rows, columns]: Adam in
/// the eigenbases of the gradient's row and column covariances. LibTorch has no such optimiser, and
/// smooth regression is ill-conditioned enough to need one.
class Soap {
 public:
  explicit Soap(at::Tensor parameter);

  void step(const at::Tensor& gradient, double rate);

  /// The parameter, and all that the optimiser remembers but for the number of its steps.
  std::vector<at::Tensor> state() const {
    return {parameter_,         momentum_,  power_,       row_covariance_,
            column_covariance_, row_basis_, column_basis_};
  }
  void set_steps(std::int64_t steps) { steps_ = steps; }

 private:
  at::Tensor parameter_;
  at::Tensor momentum_;
  at::Tensor power_;  ///< Adam's second moment, in the eigenbases
  at::Tensor row_covariance_, column_covariance_;
  at::Tensor row_basis_, column_basis_;
  std::int64_t steps_ = 0;
};

/// That of each optimiser in turn.
std::vector<at::Tensor> state_of(const std::vector<Soap>& optimisers);

}  // namespace mlarm

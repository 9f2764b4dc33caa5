#pragma once

// Internal: this header may change in any release.

#include "inference/networks/network_runner.hpp"
#include "vesicle/approximate_inverse.hpp"

namespace mlarm {

/// The approximate inverses that the network of a `block` model gives.
class LearnedInverses final : public InverseSource {
 public:
  explicit LearnedInverses(const Model& model);

  bool knows(const ApproximateInverse& inverse) const override;
  void fill(std::span<ApproximateInverse* const> inverses) const override;

 private:
  using Features = ApproximateInverse::ShapeFeatures;
  static constexpr int modes = Features::SizeAtCompileTime;

  Eigen::Matrix<float, 1, modes> coefficients_of(const ApproximateInverse& inverse) const;

  Manifest manifest_;
  Features mean_;
  Eigen::Matrix<double, modes, modes> components_;
  BlockRunner network_;
};

}  // namespace mlarm

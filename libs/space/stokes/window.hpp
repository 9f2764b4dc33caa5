#pragma once

// Internal: this header may change in any release.

#include <vector>

#include "space/surface/harmonics.hpp"

namespace mlarm::space {

/// A bump φ on [−1, 1] whose Fourier transform is about exp(−β) or less beyond the wave number β.
/// It is the power series of Kaiser's window I₀(β√(1 − x²)), cut off, and has the integral 1.
class Window {
 public:
  explicit Window(double its_beta);

  /// Its value and its slope.
  std::pair<double, double> at(double x) const;

  /// These are for wave numbers up to 2β. The second is φ̂ − kφ̂′/2.
  double transform(double k) const;
  double screening(double k) const;

  /// Of the function B with B″ = 2φ, which is |r| beyond 1 and smooth within: B′/r, as the factors
  /// of the powers of 1 − r².
  const std::vector<double>& smooth_inverse() const { return smooth_inverse_; }

 private:
  std::vector<double> terms_;  ///< of the powers of 1 − x²
  std::vector<double> waves_;  ///< of the powers of k², in the transform
  std::vector<double> smooth_inverse_;
};

}  // namespace mlarm::space

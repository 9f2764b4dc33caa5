#pragma once

// Internal: this header may change in any release.

#include "geometry/curve.hpp"

// A particle by the angle θ(α) of its tangent. With c = L/2π its points follow from x_α = c·e^{iθ},
// so every θ gives a curve of length L whose points are evenly spaced. The periodic part θ − α is
// kept as a real series
//
//     a₀ + √2 Σ (a_k cos kα + b_k sin kα),
//
// in the order a₀, a₁, b₁, a₂, …. The sum of the squares of these terms is the mean square.

namespace mlarm {

using Series = Eigen::VectorXd;

/// The length of a series on a curve of so many points.
inline Index series_terms(Index points) { return points - 1; }

/// The k of a term.
inline Index harmonic_of(Index term) { return (term + 1) / 2; }

/// By how much an implicit step divides a change of a term. `decay` is its length times the
/// rate of bending; see `Relaxation`.
inline double damping_of(Index term, double decay) {
  const auto k = double(harmonic_of(term));
  return 1 + decay * std::max(0.0, k * (k * k - 4));
}

/// A particle at its points.
struct Traced {
  Curve curve;
  VectorField tangent;
  double perimeter = 0;
};

}  // namespace mlarm

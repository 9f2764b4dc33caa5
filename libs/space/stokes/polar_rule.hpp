#pragma once

// Internal: this header may change in any release.

#include <array>

#include "space/algebra/wide.hpp"
#include "space/surface/harmonics.hpp"

namespace mlarm::space {

/// A quadrature over the labels in polar angles about a pole, for a kernel that is singular at that
/// pole or close above it.
struct PolarRule {
  /// For a target on the surface (Graham and Sloan 2002).
  static PolarRule on_surface(Index order) { return {order, 0}; }

  /// For a target off it, by this `height`, which is in units of the label.
  static PolarRule above_surface(Index order, double height);

  static constexpr Index most_order = 119;

  auto operator<=>(const PolarRule&) const = default;  // NOLINT(modernize-use-nullptr)

  Index order = 0;  ///< it has about as many rings, and twice as many points in each
  Index grading =
      0;  ///< 0 on the surface. Otherwise the rings crowd at the pole, the more the higher
};

/// What takes a series of one degree to the points of a rule, and back.
///
/// The points of a ring come in fours, at φ, π + φ, −φ and π − φ. The cosines and sines of even and
/// odd m, which are four classes, are summed at φ alone, and only their signs differ at the others.
template <typename Real>
struct PolarTables {
  /// Built on first use, and kept.
  static const PolarTables& of(Index degree, PolarRule rule);

  PolarTables(Index degree, PolarRule rule);

  using Matrix = Eigen::Matrix<Real, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

  struct WaveClass {
    Index first = 0;  ///< its lowest signed m; the others follow in steps of two
    Matrix values;    ///< [point of a quarter][m]
    Matrix slopes;    ///< their derivatives in φ
  };

  Index rings = 0;
  Index quarter = 0;  ///< of the points in a ring
  std::vector<Real> weights, sines;
  std::vector<Matrix> legendre;      ///< for each m ≥ 0: [ring, then value and slope][l − m]
  std::array<WaveClass, 4> classes;  ///< even cosines, odd cosines, even sines, odd sines
};

}  // namespace mlarm::space

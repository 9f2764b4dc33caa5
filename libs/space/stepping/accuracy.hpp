#pragma once

// Internal: this header may change in any release.

#include "space/problem/problem.hpp"
#include "space/stokes/layer_rows.hpp"

namespace mlarm::space {

/// The thinnest film that a degree resolves, in radii. A film is about √gap wide, and a wave of
/// that degree must fit into it.
inline double thinnest_film(Index degree) { return std::pow(1.7 / double(degree), 2); }

/// How a tolerance is shared out. Lengths are in units of a particle's radius.
struct Accuracy {
  explicit Accuracy(const Settings& settings, bool for_crowd = false);

  /// What the contract allows after a strain.
  double bound(double strain) const { return 2 * pi * tolerance * std::max(1.0, strain); }

  /// For the run that shows this one's error.
  Accuracy roughened() const;
  static constexpr Index rough_degrees = 4;  ///< by which it is lower

  double tolerance;
  bool is_crowd;
  bool raises_degrees = true;
  Index least_degree, highest_degree;
  double error_per_strain;  ///< of the steps, as a root mean square over the surface
  double residual;          ///< of a step's equations, as a share of its allowed error
  double shape_tail;        ///< what the two highest degrees may move a surface along its normal
  double force_tail;  ///< what they may add to the flow at a rigid body, for each unit of strain
  double own_quadrature;  ///< the bound on `Equations::quadrature_error`
  double plain_sum;       ///< as `Quadrature::error`
  double contact_gap;     ///< the thinnest film that the highest degree resolves
  double cushion;         ///< as in `FilmRule`
  double seepage;         ///< as in `StepPoint`
  Precision layers;
};

}  // namespace mlarm::space

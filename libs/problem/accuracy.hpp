#pragma once

// Internal: this header may change in any release.

#include "problem/problem.hpp"
#include "stokes/interaction_sum.hpp"

namespace mlarm {

inline constexpr double least_tolerance = 1e-7;
inline constexpr double most_tolerance = 1e-2;

/// Above ten particles the tolerance bounds the root mean square of their errors, not each.
inline bool is_crowd(std::size_t particles) { return particles > 10; }

/// How far the bounds are from those of a few particles, at 0, to those of a large crowd, at 1.
double looseness_of(std::size_t particles);

inline double default_tolerance(std::size_t particles) { return is_crowd(particles) ? 1e-3 : 1e-4; }

/// Every bound that follows from `time.tolerance`. Lengths are in perimeters. accuracy.cpp gives
/// the reasons.
struct Accuracy {
  Accuracy(double its_tolerance, const Problem& problem);

  /// The contract's bound.
  double allowed_after(double strain) const { return tolerance * std::max(1.0, strain); }

  /// What the contract bounds, of the errors of all particles.
  double size_of(const ScalarField& errors) const {
    return errors.size() == 0 ? 0 : crowd ? std::sqrt(errors.square().mean()) : errors.maxCoeff();
  }

  /// A step may add an error in proportion to its strain. One with next to no strain counts as if
  /// it had this much. That falls as the steps add up, so that thousands of them keep the bound.
  double least_strain(double strain, std::int64_t steps) const;

  /// The tolerance of a sum within GMRES, once the residual need only fall to this share of itself.
  double relaxed_sum(double share) const { return std::min(relaxation * share, 0.2); }

  /// With the sums tighter by a domain's `magnification`.
  Accuracy for_domain(const Domain& domain) const;

  /// The bounds of the rough run of a `GrowthWatch`.
  Accuracy roughened() const;

  double tolerance;
  bool crowd;
  double error_per_strain;
  double residual;        ///< of the coupled solve, as a share of the flow gradient
  double block_residual;  ///< that of a learned block within it, as a share of that
  double guess_damping;   ///< the share of a straight line in its first guess, beside a parabola
  double sum;             ///< the tolerance of the interaction sums
  double rough_sum;       ///< and of those within the coupled solve
  double relaxation;      ///< see `relaxed_sum`
  double film_sum;        ///< and of both, beside the large forces in a film between rigid surfaces
  double walls;           ///< and of the factors of the walls' equations
  double zone;            ///< the spacings within which those are corrected
  double shape_tail;      ///< the most that a shape's highest harmonics may hold
  double flow_tail;       ///< and those of its background flow, as a share of the flow gradient
  double axial_tail;      ///< and those of its tension, by the flow that they drive
  double ease;            ///< the share of all those bounds that fewer points would have to keep
  double neck;            ///< the spacings between two parts of one membrane
  double film;            ///< and between two curves
  double contact_gap;     ///< curves that come closer are pushed apart
  double least_film;      ///< smooth rigid surfaces are held this far apart
  double force_e_folds;   ///< by which the harmonics of a point force's flow must have fallen
  double most_step_strain = 0.5;
  int most_order;
  Index most_points;
  Index film_points;     ///< a membrane gets no more than these for the flow in its films
  Index wall_points;     ///< to a perimeter, where no membrane is close
  double wall_spacings;  ///< a wall's spacing, in those of a membrane that is close to it
  double wall_fineness;  ///< see `set_boundaries`
  Precision blocks;
  double promised_strain;  ///< beyond it only a crowd's statistics converge
  bool is_watched;         ///< by a `GrowthWatch`
};

}  // namespace mlarm

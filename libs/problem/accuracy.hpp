#pragma once

// Internal: this header may change in any release.

#include "problem/problem.hpp"
#include "stokes/interaction_sum.hpp"

namespace mlarm {

inline constexpr double least_tolerance = 1e-7;
inline constexpr double most_tolerance = 1e-2;

/// Above ten particles the tolerance bounds the root mean square of their errors, not each.
inline bool is_crowd(std::size_t particles) { return particles > 10; }

inline double default_tolerance(std::size_t particles) { return is_crowd(particles) ? 1e-3 : 1e-4; }

/// Every bound that follows from `time.tolerance`. Lengths are in perimeters. docs/method.md says
/// how the factors were chosen.
struct Accuracy {
  Accuracy(double its_tolerance, const Problem& problem);

  /// The error that a step of this strain may add.
  double step_error(double strain) const;

  double tolerance;
  bool crowd;
  double error_per_strain;
  double residual;     ///< of the coupled solve, as a share of the flow gradient
  double sum;          ///< the tolerance of the interaction sums
  double rough_sum;    ///< and of those within the coupled solve
  double walls;        ///< and of the factors of the walls' equations
  double zone;         ///< the spacings within which those are corrected
  double shape_tail;   ///< the most that a shape's highest harmonics may hold
  double flow_tail;    ///< and those of its background flow, as a share of the flow gradient
  double pull_tail;    ///< and those of its tension, by the flow that they drive
  double neck;         ///< the spacings between two parts of one membrane
  double film;         ///< and between two curves
  double contact_gap;  ///< curves that come closer are pushed apart
  int most_order;
  Index most_points;
  Index film_points;     ///< a membrane gets no more than these for the flow in its films
  Index wall_points;     ///< to a perimeter, where no membrane is close
  double wall_spacings;  ///< a wall's spacing, in those of a membrane that is close to it
  double wall_fineness;  ///< see `set_boundaries`
  Precision blocks;
};

}  // namespace mlarm

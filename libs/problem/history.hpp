#pragma once

// Internal: this header may change in any release.

#include <cstdint>
#include <vector>

#include "geometry/curve.hpp"

namespace mlarm {

inline constexpr int highest_order = 5;  ///< of the steps

/// One vesicle's recent past. Column j of each matrix belongs to `History::times[j]`. The last two
/// reach less far back. vesicle/angle_form.hpp explains the series.
struct Track {
  Index points() const { return background.rows(); }

  Eigen::MatrixXd angle;    ///< the series of its tangent's angle
  Eigen::VectorXcd center;  ///< the mean of its points
  Eigen::MatrixXd pull;     ///< the series of σ + κθ_s², for the tension σ
  Eigen::MatrixXcd background;
  std::int64_t idle_steps = 0;  ///< in a row, for which fewer points would have served
};

/// What the stepper with error control carries from step to step. Its newest time may lie ahead of
/// the time of its `State`, whose shapes are then interpolated.
struct History {
  bool empty() const { return times.empty(); }

  std::vector<double> times;  ///< the newest first
  std::vector<Track> tracks;
  Eigen::MatrixXd wall_loads;  ///< force and torque of each wall, in a column for each time

  double next_step = 0;
  double flow_gradient = 0;  ///< the mean over the vesicles, at the newest time
  double strain = 0;         ///< its integral
  double wrinkling = 0;      ///< the integral of the rate at which wrinkles grow
  /// An estimate of the error, in perimeters, that comes from too few points and from contacts.
  double unresolved = 0;
  std::int64_t order = 1;       ///< of the next step
  std::int64_t last_order = 1;  ///< of the last
  std::int64_t steps_at_order = 0;
  std::int64_t wall_level = 0;  ///< how often the walls' points have been refined
  std::int64_t idle_wall_steps = 0;
};

}  // namespace mlarm
